import { NO_RUNS, type TrappedRuns } from '../events/batch.js';
import { IntList } from '../int-list.js';
import type { Medium } from '../medium/medium.js';
import { SquareLattice } from '../medium/square-lattice.js';
import { CUT_OFF, FREE, TRAPPED } from './site-state.js';
import { SplitSearch } from './split-search.js';
import { SquareSplit } from './square-split.js';

/** Finds what one newly invaded site cut off. */
export interface SplitFinder {
  /** Marks the sites that lost their way out as CUT_OFF, and adds them to `found`. */
  findCutOff(site: number, found: IntList): void;
}

/** Site trapping, on line: keeps `state` such that every FREE site has a way to an outlet. */
export class SiteTrapping {
  private readonly finder: SplitFinder;
  private readonly found = new IntList();
  private readonly runs = new IntList();

  constructor(
    private readonly medium: Medium,
    private readonly state: Uint8Array,
  ) {
    this.finder =
      medium instanceof SquareLattice ? new SquareSplit(medium, state) : new SplitSearch(medium, state);
  }

  /** Step 0: traps the sites that have no way out from the start. */
  trapUnconnected(): TrappedRuns {
    const { medium, state, found } = this;
    // None of its inlets can enclose anything, and a flood of the whole lattice is costly.
    if (medium instanceof SquareLattice) return NO_RUNS;

    const bonds = new Int32Array(medium.maxDegree);
    const sites = new Int32Array(medium.maxDegree);
    for (let site = 0; site < state.length; site++) {
      if (state[site] !== FREE) continue;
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
    return this.takeRuns();
  }

  /** Traps what invading `site` cut off, and returns how many sites that is. */
  trapAround(site: number, step: number): number {
    this.found.length = 0;
    this.finder.findCutOff(site, this.found);
    if (this.found.length > 0) this.trapFound(step);
    return this.found.length;
  }

  /** The runs trapped since the last call. */
  takeRuns(): TrappedRuns {
    const taken = this.runs.values.slice(0, this.runs.length);
    this.runs.length = 0;
    return taken;
  }

  private trapFound(step: number): void {
    const { state, runs } = this;
    const sites = this.found.values;

    // Only the first site of each run needs sorting.
    let starts = 0;
    for (let index = 0; index < this.found.length; index++) {
      const site = sites[index];
      if (site === 0 || state[site - 1] !== CUT_OFF) sites[starts++] = site;
    }
    sortPrefix(sites, starts);

    for (let index = 0; index < starts; index++) {
      let end = sites[index];
      while (end < state.length && state[end] === CUT_OFF) state[end++] = TRAPPED;
      runs.push(step);
      runs.push(sites[index]);
      runs.push(end - sites[index]);
    }
  }
}

/** Most regions are a few sites, for which the built-in sort costs more to call than to run. */
function sortPrefix(values: Int32Array, length: number): void {
  if (length > 24) {
    values.subarray(0, length).sort();
    return;
  }
  for (let next = 1; next < length; next++) {
    const value = values[next];
    let place = next;
    for (; place > 0 && values[place - 1] > value; place--) values[place] = values[place - 1];
    values[place] = value;
  }
}
