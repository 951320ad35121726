import { DamagedLogError } from '../errors.js';
import { allocateColumns, batchOf, type EventBatch, type EventColumns, NO_RUNS } from '../events/batch.js';
import { WORD_TO_UNIT } from '../medium/generator.js';
import type { Medium } from '../medium/medium.js';
import { viewOf } from './bytes.js';
import {
  COLUMN_SHIFT,
  END_FROM,
  END_NONE,
  END_TO,
  FAR_GAP,
  OFFSET_BIAS,
  OFFSET_MASK,
  ROW_SHIFT,
} from './event-layout.js';
import type { Frame } from './frame.js';
import { Payload } from './payload.js';
import { decodeTrappedRuns } from './trapped-codec.js';

/**
 * Turns event frames into batches. Each frame stands alone. Whatever a frame holds, every index in the
 * batch lies inside the medium and every avalanche id before its step, so analyzers need not check.
 */
export class EventDecoder {
  private columns = allocateColumns(0);

  constructor(
    private readonly medium: Medium,
    private readonly reuse = false,
  ) {}

  decode(frame: Frame): EventBatch {
    const { count, stepsBefore } = frame;
    const payload = new Payload(frame);
    // No run has more steps than bonds or sites, and analyzers size their arrays by that.
    if (stepsBefore + count > Math.max(this.medium.bondCount, this.medium.siteCount)) {
      throw impossible(frame, Math.max(0, this.medium.bondCount - stepsBefore), 'comes after the last bond');
    }
    if (!this.reuse || this.columns.x.length < count) this.columns = allocateColumns(count);
    const { columns } = this;
    decodeMoves(payload, this.medium, columns);
    decodeThresholds(payload, columns.x);
    decodeAvalanches(payload, columns.avalanche);

    const runs = payload.has('trapped')
      ? decodeTrappedRuns(payload.bytes('trapped'), stepsBefore, count, this.medium.siteCount)
      : NO_RUNS;
    if (runs === null) throw payload.malformed('trapped');
    const { trapped } = columns;
    trapped.fill(0, 0, count);
    for (let run = 0; run < runs.length; run += 3) trapped[runs[run] - stepsBefore - 1] += runs[run + 2];
    return batchOf(columns, stepsBefore + 1, count, runs);
  }
}

function decodeMoves(payload: Payload, medium: Medium, { bond: bonds, site: sites }: EventColumns): void {
  const { count } = payload.frame;
  const stride = payload.count('stride') | 0;
  const moves = viewOf(payload.bytes('moves', 2 * count));
  const jumps = viewOf(payload.bytes('jumps'));
  let nextJump = 0;
  let bond = 0;
  for (let index = 0; index < count; index++) {
    const move = moves.getUint16(2 * index, true);
    if (move >> COLUMN_SHIFT !== 0) {
      const columns = ((move >> COLUMN_SHIFT) & OFFSET_MASK) - OFFSET_BIAS;
      bond = (bond + columns + Math.imul((move >> ROW_SHIFT) - OFFSET_BIAS, stride)) | 0;
    } else {
      if (nextJump + 4 > jumps.byteLength) throw payload.malformed('jumps');
      bond = jumps.getInt32(nextJump, true);
      nextJump += 4;
    }
    const end = move & 3;
    if (end > END_TO || !medium.hasBond(bond)) {
      throw impossible(payload.frame, index, 'names a bond that the medium does not have');
    }
    bonds[index] = bond;
    // Masks in place of branches: all bits set is NONE.
    const to = medium.to(bond);
    sites[index] = (to ^ ((to ^ medium.from(bond)) & -(end & END_FROM))) | -+(end === END_NONE);
  }
  if (nextJump !== jumps.byteLength) throw payload.malformed('jumps');
}

function decodeThresholds(payload: Payload, x: Float64Array): void {
  const { count } = payload.frame;
  const stored = viewOf(payload.bytes('x'));
  if (stored.byteLength === 4 * count) {
    for (let index = 0; index < count; index++) x[index] = stored.getUint32(4 * index, true) * WORD_TO_UNIT;
    return;
  }
  if (stored.byteLength !== 8 * count) throw payload.malformed('x');
  for (let index = 0; index < count; index++) {
    x[index] = stored.getFloat64(8 * index, true);
    if (!Number.isFinite(x[index])) throw impossible(payload.frame, index, 'has an x that is not a number');
  }
}

function decodeAvalanches(payload: Payload, avalanche: Int32Array): void {
  const { count, stepsBefore } = payload.frame;
  const gaps = payload.bytes('gaps', count);
  const farGaps = viewOf(payload.bytes('farGaps'));
  let nextFar = 0;
  for (let index = 0; index < count; index++) {
    let gap = gaps[index];
    if (gap === FAR_GAP) {
      if (nextFar + 4 > farGaps.byteLength) throw payload.malformed('farGaps');
      gap = farGaps.getInt32(nextFar, true);
      nextFar += 4;
    }
    const id = (stepsBefore + index + 1 - gap) | 0;
    if (gap < 1 || id < 0)
      throw impossible(payload.frame, index, 'has an avalanche id that is no earlier step');
    avalanche[index] = id;
  }
  if (nextFar !== farGaps.byteLength) throw payload.malformed('farGaps');
}

function impossible({ offset, stepsBefore, count }: Frame, index: number, what: string): DamagedLogError {
  const firstStep = stepsBefore + index + 1;
  return new DamagedLogError(`step ${firstStep} ${what}`, {
    offset,
    firstStep,
    lastStep: stepsBefore + count,
  });
}
