import { type EventBatch, forEachTrappedSite, lastStepOf, type TrappedRuns } from '../events/batch.js';
import type { RunHeader, RunSource } from '../events/run-source.js';
import { type Medium, NONE } from '../medium/medium.js';
import type { Pace } from './pace.js';

/** A site's mark is one of these, or else one more than the step that invaded it. */
export const FREE = 0;
export const TRAPPED = -1;
/** Listed as trapped, and not yet checked. */
export const LISTED = -2;
/** Free, and shown to have a way out. */
export const DRAINED = -3;
const INLET = 1;

type Visit = (bond: number, birth: number) => void;

/** What a run's events say has been invaded and trapped: 4 bytes a site, and a bit a bond. */
export class Cluster {
  readonly medium: Medium;
  readonly marks: Int32Array;
  /** Whether a bond between two invaded sites can be a step. */
  readonly takesLoops: boolean;
  /** Empty unless `takesLoops`: where loops are no steps, the marks tell what is available. */
  private readonly taken: Uint8Array;
  private isUsed = false;

  constructor(readonly header: RunHeader) {
    this.medium = header.medium;
    this.marks = new Int32Array(this.medium.siteCount);
    this.takesLoops = header.spec.trapping !== 'site';
    this.taken = new Uint8Array(this.takesLoops ? (this.medium.bondSlots >> 3) + 1 : 0);
  }

  /** Back to the inlets alone. The arrays are kept, since two sets of them may not fit in memory. */
  restart(): void {
    if (this.isUsed) {
      this.marks.fill(FREE);
      this.taken.fill(0);
    }
    this.isUsed = true;
    for (const site of this.medium.inlets()) this.marks[site] = INLET;
  }

  /** The step that invaded the first of a bond's ends, or NONE. */
  birth(bond: number): number {
    const from = this.marks[this.medium.from(bond)];
    const to = this.marks[this.medium.to(bond)];
    if (from > 0) return (to > 0 && to < from ? to : from) - 1;
    return to > 0 ? to - 1 : NONE;
  }

  /** Whether a bond can be invaded, given that one of its ends, `near`, is. */
  isAvailable(bond: number, near: number, far: number): boolean {
    const mark = this.marks[far];
    if (mark <= 0) return mark !== TRAPPED;
    if (!this.takesLoops || mark === this.marks[near]) return false;
    return (this.taken[bond >> 3] & (1 << (bond & 7))) === 0;
  }

  invade(step: number, bond: number, site: number): void {
    if (site !== NONE) this.marks[site] = step + 1;
    if (this.takesLoops) this.taken[bond >> 3] |= 1 << (bond & 7);
  }

  /** Takes a run's word for its steps up to `to`, and returns how many of them it has. */
  async follow(
    source: RunSource,
    to: number,
    pace: Pace,
    see?: (batch: EventBatch) => void,
  ): Promise<number> {
    this.restart();
    this.trap(this.header.trappedAtStart);
    let steps = 0;
    for await (const batch of source.batches({ to, reuse: true })) {
      for (let index = 0; index < batch.count; index++) {
        this.invade(batch.firstStep + index, batch.bond[index], batch.site[index]);
      }
      this.trap(batch.trappedRuns);
      see?.(batch);
      steps = lastStepOf(batch);
      await pace.reach(steps);
    }
    return steps;
  }

  /** Visits every available bond once. */
  async forEachAvailable(pace: Pace, visit: Visit): Promise<void> {
    const { maxDegree, siteCount } = this.medium;
    const bonds = new Int32Array(maxDegree);
    const sites = new Int32Array(maxDegree);
    await pace.overSites(siteCount, (first, end) => this.visitRange(first, end, bonds, sites, visit));
  }

  private visitRange(first: number, end: number, bonds: Int32Array, sites: Int32Array, visit: Visit): void {
    const { medium, marks, taken, takesLoops } = this;
    for (let site = first; site < end; site++) {
      const mark = marks[site];
      if (mark <= 0) continue;
      const degree = medium.neighbours(site, bonds, sites);
      // `isAvailable`, from the older end only, as arithmetic: its branches cannot be predicted.
      let kept = 0;
      for (let link = 0; link < degree; link++) {
        const bond = bonds[link];
        const farMark = marks[sites[link]];
        bonds[kept] = bond;
        kept += +(farMark === FREE);
        if (takesLoops) kept += +(farMark > mark) & ~(taken[bond >> 3] >> (bond & 7));
      }
      for (let link = 0; link < kept; link++) visit(bonds[link], mark - 1);
    }
  }

  private trap(runs: TrappedRuns): void {
    forEachTrappedSite(runs, (site) => {
      this.marks[site] = TRAPPED;
    });
  }
}
