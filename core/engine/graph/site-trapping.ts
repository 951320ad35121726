import type { TrappedRuns } from '../../events/batch.js';
import { IntList } from '../../int-list.js';
import type { Medium } from '../../medium/medium.js';
import { CUT_OFF, FREE, TRAPPED } from './site-state.js';
import { SplitSearch } from './split-search.js';

/** Site trapping, on line: keeps `state` such that every FREE site has a way to an outlet. */
export class SiteTrapping {
  private readonly runs = new IntList();
  private readonly search: SplitSearch;
  private readonly found = new IntList();

  constructor(
    private readonly medium: Medium,
    private readonly state: Uint8Array,
  ) {
    this.search = new SplitSearch(medium, state);
  }

  /** Step 0: traps the sites that have no way out from the start. */
  trapUnconnected(): void {
    const { medium, state, found } = this;
    const bonds = new Int32Array(medium.maxDegree);
    const sites = new Int32Array(medium.maxDegree);
    for (let site = 0; site < state.length; site++) {
      if (state[site] !== FREE || medium.isBlocked(site)) continue;
      if (medium.isOutlet(site)) found.push(site);
      else state[site] = CUT_OFF;
    }
    for (let next = 0; next < found.length; next++) {
      const degree = medium.neighbours(found.values[next], bonds, sites);
      for (let index = 0; index < degree; index++) {
        if (state[sites[index]] !== CUT_OFF) continue;
        state[sites[index]] = FREE;
        found.push(sites[index]);
      }
    }
    found.length = 0;
    for (let site = 0; site < state.length; site++) if (state[site] === CUT_OFF) found.push(site);
    this.trapFound(0);
  }

  /** Traps what invading `site` cut off, and returns how many sites that is. */
  trapAround(site: number, step: number): number {
    this.found.length = 0;
    this.search.findCutOff(site, this.found);
    const count = this.found.length;
    if (count > 0) this.trapFound(step);
    return count;
  }

  /** The runs trapped since the last call. */
  takeRuns(): TrappedRuns {
    return this.runs.take();
  }

  private trapFound(step: number): void {
    const { state, found } = this;
    const total = found.length;

    // Only the first site of each run needs sorting.
    found.length = 0;
    for (let index = 0; index < total; index++) {
      const site = found.values[index];
      if (site === 0 || state[site - 1] !== CUT_OFF) found.push(site);
    }
    found.sort();

    for (let index = 0; index < found.length; index++) {
      const first = found.values[index];
      let end = first;
      while (end < state.length && state[end] === CUT_OFF) state[end++] = TRAPPED;
      this.runs.push(step);
      this.runs.push(first);
      this.runs.push(end - first);
    }
  }
}
