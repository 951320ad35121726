import type { Definition } from '../analysis/avalanches/avalanche-parents.js';

export interface TableOptions {
  /** The first step, or initiator, to list. */
  readonly from?: number;
  /** The table is that of a run stopped at this step. */
  readonly to?: number;
  /** For avalanches; `age` by default. */
  readonly definition?: Definition;
  readonly onProgress?: (step: number) => void;
}
