import { type EventColumns, NO_RUNS, type TrappedRuns } from '../../events/batch.js';
import { type Medium, NONE } from '../../medium/medium.js';
import type { Goal } from '../goal.js';
import type { Growth } from '../growth.js';
import { Perimeter } from './perimeter.js';
import { FREE, INVADED } from './site-state.js';
import { SiteTrapping } from './site-trapping.js';

/** Invasion of any medium, through the `Medium` interface alone. */
export class GraphGrowth implements Growth {
  private readonly state: Uint8Array;
  private readonly perimeter: Perimeter;
  private readonly trapping: SiteTrapping | null;
  private readonly nearBonds: Int32Array;
  private readonly nearSites: Int32Array;

  constructor(
    private readonly medium: Medium,
    traps: boolean,
    private readonly goal: Goal,
  ) {
    this.state = new Uint8Array(medium.siteCount);
    this.perimeter = new Perimeter(medium);
    this.trapping = traps ? new SiteTrapping(medium, this.state) : null;
    this.nearBonds = new Int32Array(medium.maxDegree);
    this.nearSites = new Int32Array(medium.maxDegree);

    const inlets = medium.inlets();
    for (const site of inlets) this.state[site] = INVADED;
    this.trapping?.trapUnconnected();
    for (const site of inlets) this.offerBonds(site, 0);
  }

  grow(firstStep: number, limit: number, columns: EventColumns): number {
    const { medium, state, perimeter, trapping } = this;
    let count = 0;
    while (count < limit) {
      const bond = perimeter.pop();
      if (bond === NONE) break;

      // One end is invaded; the other decides whether this is a step, and whether it gains a site.
      const site = state[medium.to(bond)] === INVADED ? medium.from(bond) : medium.to(bond);
      const isNew = state[site] === FREE;
      if (!isNew && trapping !== null) continue;

      const index = count++;
      const step = firstStep + index;
      columns.bond[index] = bond;
      columns.x[index] = medium.threshold(bond);
      columns.site[index] = isNew ? site : NONE;
      columns.avalanche[index] = perimeter.poppedBirth;
      columns.trapped[index] = 0;
      if (!isNew) continue;

      state[site] = INVADED;
      if (trapping !== null) columns.trapped[index] = trapping.trapAround(site, step);
      this.offerBonds(site, step);
      if (this.goal.reach(site, step)) break;
    }
    return count;
  }

  takeTrappedRuns(): TrappedRuns {
    return this.trapping?.takeRuns() ?? NO_RUNS;
  }

  private offerBonds(site: number, step: number): void {
    const { state, nearBonds, nearSites } = this;
    const degree = this.medium.neighbours(site, nearBonds, nearSites);
    for (let index = 0; index < degree; index++) {
      if (state[nearSites[index]] === FREE) this.perimeter.push(nearBonds[index], step);
    }
  }
}
