import type { TrappedRuns } from '../../events/batch.js';
import type { RunHeader } from '../../events/run-source.js';
import { type Medium, NONE } from '../../medium/medium.js';
import type { ThresholdBins } from './threshold-bins.js';

const FREE = 0;
const INVADED = 1;
const TRAPPED = 2;

/** Counts, by threshold, the bonds that could be invaded next. It keeps one byte a site. */
export class PerimeterCounts {
  /** The whole perimeter. */
  readonly waiting: Int32Array;
  /** The part of it with both ends in the first `wallWidth` columns. */
  readonly atWall: Int32Array;
  readonly invaded: Int32Array;
  readonly lost: Int32Array;
  private readonly medium: Medium;
  private readonly invadesLoops: boolean;
  private readonly states: Uint8Array;
  private readonly bonds: Int32Array;
  private readonly sites: Int32Array;

  constructor(
    { medium, spec, trappedAtStart }: RunHeader,
    private readonly bins: ThresholdBins,
    private readonly wallWidth: number,
  ) {
    this.medium = medium;
    this.invadesLoops = spec.trapping !== 'site';
    this.waiting = new Int32Array(bins.count);
    this.atWall = new Int32Array(bins.count);
    this.invaded = new Int32Array(bins.count);
    this.lost = new Int32Array(bins.count);
    this.states = new Uint8Array(medium.siteCount);
    this.bonds = new Int32Array(medium.maxDegree);
    this.sites = new Int32Array(medium.maxDegree);

    const inlets = medium.inlets();
    for (const inlet of inlets) this.states[inlet] = INVADED;
    for (const inlet of inlets) {
      const degree = medium.neighbours(inlet, this.bonds, this.sites);
      for (let at = 0; at < degree; at++) {
        if (this.states[this.sites[at]] === FREE)
          this.change(this.bonds[at], this.isAtWall(inlet), this.sites[at], 1);
      }
    }
    this.trap(trappedAtStart, 0, 0);
  }

  invade(bond: number, x: number, site: number): void {
    const { medium, states, bonds, sites } = this;
    const bin = this.bins.binOf(x);
    this.invaded[bin]++;
    this.waiting[bin]--;
    if (this.isAtWall(medium.from(bond)) && this.isAtWall(medium.to(bond))) this.atWall[bin]--;
    if (site === NONE) return;

    states[site] = INVADED;
    const isAtWall = this.isAtWall(site);
    const degree = medium.neighbours(site, bonds, sites);
    for (let at = 0; at < degree; at++) {
      const state = states[sites[at]];
      if (state === FREE) this.change(bonds[at], isAtWall, sites[at], 1);
      else if (!this.invadesLoops && state === INVADED && bonds[at] !== bond) {
        this.lost[this.change(bonds[at], isAtWall, sites[at], -1)]++;
      }
    }
  }

  /** Takes the runs of one step, which start at offset `first`, and returns the offset after them. */
  trap(runs: TrappedRuns, first: number, step: number): number {
    const { medium, states, bonds, sites } = this;
    let run = first;
    for (; run < runs.length && runs[run] === step; run += 3) {
      const end = runs[run + 1] + runs[run + 2];
      for (let site = runs[run + 1]; site < end; site++) {
        states[site] = TRAPPED;
        const degree = medium.neighbours(site, bonds, sites);
        for (let at = 0; at < degree; at++) {
          if (states[sites[at]] === INVADED)
            this.lost[this.change(bonds[at], this.isAtWall(site), sites[at], -1)]++;
        }
      }
    }
    return run;
  }

  /** Adds a bond to the perimeter or takes it off, and returns its bin. */
  private change(bond: number, startsAtWall: boolean, farEnd: number, by: number): number {
    const bin = this.bins.binOf(this.medium.threshold(bond));
    this.waiting[bin] += by;
    if (startsAtWall && this.isAtWall(farEnd)) this.atWall[bin] += by;
    return bin;
  }

  private isAtWall(site: number): boolean {
    return this.wallWidth > 0 && this.medium.coordinate(site, 0) < this.wallWidth;
  }
}
