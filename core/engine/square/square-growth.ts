import type { EventColumns, TrappedRuns } from '../../events/batch.js';
import { NONE } from '../../medium/medium.js';
import type { SquareLattice } from '../../medium/square-lattice.js';
import type { Goal } from '../goal.js';
import type { Growth } from '../growth.js';
import type { Kernel } from './load-kernel.js';

const WORDS = 2 ** 32;
const CRITICAL_WORD = WORDS / 2;

/**
 * The fast path for the square lattice, in WebAssembly. It gives the events that `GraphGrowth` would.
 *
 * Sites take one bit each. Bonds above a ceiling just over x = 1/2 are not kept at all: if the queue ever
 * runs dry, the ceiling rises and they are found again from the order in which the sites were invaded.
 */
export class SquareGrowth implements Growth {
  /** The sites of all steps so far, while the ceiling can still rise. */
  private readonly history: Int32Array[] = [];
  private readonly inlets: Int32Array;
  private headroom = WORDS / 256;

  constructor(
    private readonly kernel: Kernel,
    lattice: SquareLattice,
    traps: boolean,
    private readonly goal: Goal,
  ) {
    const { width, height, inlet, firstKey, secondKey } = lattice;
    this.inlets = lattice.inlets();
    kernel.start(width, height, inlet === 'center', firstKey, secondKey, traps);
    this.raiseCeiling();
  }

  grow(firstStep: number, limit: number, columns: EventColumns): number {
    const { kernel, goal } = this;
    let count = 0;
    while (count < limit) {
      const wanted = Math.min(limit - count, kernel.CHUNK.value, goal.stepsUntilSaturation());
      const taken = kernel.grow(firstStep + count, wanted, goal.breakthroughStep === null);
      const sites = this.integers(kernel.sites.value, taken);
      columns.site.set(sites, count);
      columns.bond.set(this.integers(kernel.bonds.value, taken), count);
      columns.avalanche.set(this.integers(kernel.births.value, taken), count);
      columns.trapped.set(this.integers(kernel.trapped.value, taken), count);
      columns.x.set(new Float64Array(kernel.memory.buffer, kernel.thresholds.value, taken), count);
      if (this.canRaiseCeiling()) this.history.push(sites.slice());

      const isMet = this.reachGoal(sites, firstStep + count);
      count += taken;
      if (isMet || (taken === 0 && !this.canRaiseCeiling())) break;
      if (taken === 0) this.raiseCeiling();
    }
    return count;
  }

  takeTrappedRuns(): TrappedRuns {
    return this.integers(this.kernel.runsAddress(), this.kernel.takeRuns()).slice();
  }

  /** The kernel pauses at the first outlet, and is never let past the saturation: only the last site can stop it. */
  private reachGoal(sites: Int32Array, firstStep: number): boolean {
    let isMet = false;
    for (
      let index = this.goal.countsVolume ? 0 : Math.max(0, sites.length - 1);
      index < sites.length;
      index++
    ) {
      if (sites[index] !== NONE) isMet = this.goal.reach(sites[index], firstStep + index);
    }
    return isMet;
  }

  private canRaiseCeiling(): boolean {
    return CRITICAL_WORD + this.headroom < WORDS;
  }

  private raiseCeiling(): void {
    const { kernel, inlets } = this;
    this.headroom *= 2;
    kernel.raiseCeiling(CRITICAL_WORD + this.headroom - 1, inlets[0], inlets.length);
    let step = 1;
    for (const sites of this.history) {
      this.integers(kernel.sites.value, sites.length).set(sites);
      kernel.rescan(step, sites.length);
      step += sites.length;
    }
    if (!this.canRaiseCeiling()) this.history.length = 0;
  }

  /** A view lasts only until the kernel's memory next grows. */
  private integers(address: number, length: number): Int32Array {
    return new Int32Array(this.kernel.memory.buffer, address >>> 0, length);
  }
}
