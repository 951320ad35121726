import { NO_RUNS, type TrappedRuns } from '../events/batch.js';

const MAX_VARINT_BYTES = 5;

/**
 * Each run is three LEB128 numbers: its step less the previous run's, its first site, and its length.
 * Within a step, the first site is given as the gap after the previous run.
 */
export function encodeTrappedRuns(runs: TrappedRuns, stepsBefore: number): Uint8Array {
  const bytes = new Uint8Array(MAX_VARINT_BYTES * runs.length);
  let length = 0;
  let step = stepsBefore;
  let end = 0;
  for (let run = 0; run < runs.length; run += 3) {
    if (runs[run] !== step) end = 0;
    length = writeVarint(bytes, length, runs[run] - step);
    length = writeVarint(bytes, length, runs[run + 1] - end);
    length = writeVarint(bytes, length, runs[run + 2]);
    step = runs[run];
    end = runs[run + 1] + runs[run + 2];
  }
  return bytes.subarray(0, length);
}

function writeVarint(bytes: Uint8Array, offset: number, value: number): number {
  let at = offset;
  let rest = value;
  for (; rest >>> 7; rest >>>= 7) bytes[at++] = rest | 0x80;
  bytes[at++] = rest;
  return at;
}

/** Null if the bytes are malformed, or a run lies outside the medium or the frame's steps. */
export function decodeTrappedRuns(
  bytes: Uint8Array,
  stepsBefore: number,
  count: number,
  siteCount: number,
): TrappedRuns | null {
  if (bytes.length === 0) return NO_RUNS;
  const runs = readVarints(bytes);
  if (runs === null || runs.length % 3 !== 0) return null;
  const firstStep = count === 0 ? stepsBefore : stepsBefore + 1;
  let step = stepsBefore;
  let end = 0;
  for (let run = 0; run < runs.length; run += 3) {
    if (runs[run] !== 0) end = 0;
    step += runs[run];
    const first = end + runs[run + 1];
    end = first + runs[run + 2];
    if (step < firstStep || step > stepsBefore + count || end === first || end > siteCount) return null;
    runs[run] = step;
    runs[run + 1] = first;
  }
  return runs;
}

function readVarints(bytes: Uint8Array): Int32Array | null {
  let count = 0;
  for (let at = 0; at < bytes.length; at++) count += 1 - (bytes[at] >> 7);
  const values = new Int32Array(count);
  let index = 0;
  let shift = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (shift === 28 && byte > 7) return null;
    values[index] |= (byte & 0x7f) << shift;
    index += 1 - (byte >> 7);
    shift = (shift + 7) & -(byte >> 7);
  }
  return shift === 0 ? values : null;
}
