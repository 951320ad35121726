import type { Grid, Layout } from './layout.js';

/** Later than any step. */
export const NEVER = 2 ** 30 - 1;

const PAGE_BITS = 12;
const PAGE_MASK = 2 ** PAGE_BITS - 1;
const UNTOUCHED = new Int32Array(PAGE_MASK + 1).fill(NEVER);

/** A step for each index. Memory is taken only where something has happened. */
export class StepTable {
  private readonly pages: Int32Array[];

  constructor(length: number) {
    this.pages = Array.from({ length: (length >>> PAGE_BITS) + 1 }, () => UNTOUCHED);
  }

  get(index: number): number {
    return this.pages[index >> PAGE_BITS][index & PAGE_MASK];
  }

  set(index: number, step: number): void {
    const page = index >> PAGE_BITS;
    if (this.pages[page] === UNTOUCHED) this.pages[page] = UNTOUCHED.slice();
    this.pages[page][index & PAGE_MASK] = step;
  }
}

export interface Level extends Grid {
  readonly steps: StepTable;
}

/** The earliest step in each cell, and in each block of 2, 4, 8 … cells a side, so that nothing thin is lost. */
export class Pyramid {
  readonly levels: Level[] = [];

  constructor(private readonly layout: Layout) {
    const { slices } = layout;
    for (let { columns, rows } = layout; ; columns = (columns + 1) >> 1, rows = (rows + 1) >> 1) {
      this.levels.push({ columns, rows, slices, steps: new StepTable(columns * rows * slices) });
      if (columns === 1 && rows === 1) break;
    }
  }

  add(site: number, step: number): void {
    const { layout, levels } = this;
    const column = layout.columnOf(site);
    const row = layout.rowOf(site);
    const slice = layout.sliceOf(site);
    for (let shift = 0; shift < levels.length; shift++) {
      const { columns, slices, steps } = levels[shift];
      const cell = ((row >> shift) * slices + slice) * columns + (column >> shift);
      if (steps.get(cell) <= step) return;
      steps.set(cell, step);
    }
  }
}
