import { Invasion } from '../engine/invasion.js';
import { allocateColumns } from '../events/batch.js';
import type { RunEnd } from '../events/run-source.js';
import type { RunSpec } from '../spec/run-spec.js';
import type { Setup } from '../spec/setup.js';
import { concatBytes, toHex } from './bytes.js';
import { LogEncoder } from './log-encoder.js';

const SMALLEST_FRAME = 32;
const LARGEST_FRAME = 16384;

/**
 * Frames start small and grow with the run, so that a slow run can be watched from its first steps. The
 * sizes depend on the step alone, so that the bytes do not depend on the pace.
 */
export function eventsInFrameAfter(steps: number): number {
  const powerOfTwo = 2 ** (31 - Math.clz32(steps >> 5));
  return Math.min(LARGEST_FRAME, Math.max(SMALLEST_FRAME, powerOfTwo));
}

/** A run being turned into a log's bytes, with no I/O. */
export class Recording {
  private readonly invasion: Invasion;
  private readonly encoder: LogEncoder;

  constructor(setup: Setup) {
    this.invasion = new Invasion(setup);
    this.encoder = new LogEncoder(this.invasion.header);
  }

  get spec(): RunSpec {
    return this.invasion.header.spec;
  }

  get steps(): number {
    return this.invasion.steps;
  }

  get end(): RunEnd | null {
    return this.invasion.end;
  }

  get breakthroughStep(): number | null {
    return this.invasion.breakthroughStep;
  }

  get digest(): string {
    return toHex(this.encoder.position.link);
  }

  /** Everything before step 1, in one piece. */
  opening(): Uint8Array {
    return concatBytes([...this.encoder.opening()]);
  }

  /** The frames after the opening, each grown when it is asked for. */
  *frames(): Generator<Uint8Array> {
    const { invasion, encoder } = this;
    const columns = allocateColumns(LARGEST_FRAME);
    while (invasion.end === null) {
      const batch = invasion.advance(eventsInFrameAfter(invasion.steps), columns);
      if (batch.count > 0) yield encoder.events(batch);
    }
    yield encoder.end(invasion.end);
  }
}

/** A whole log, in memory. */
export function recordToBytes(setup: Setup): Uint8Array {
  const recording = new Recording(setup);
  return concatBytes([recording.opening(), ...recording.frames()]);
}
