import { allocateColumns, batchOf, type EventBatch, type EventColumns, NO_RUNS } from '../events/batch.js';
import type { RunEnd, RunHeader } from '../events/run-source.js';
import { IntList } from '../int-list.js';
import { type Medium, NONE } from '../medium/medium.js';
import type { Setup } from '../spec/setup.js';
import { parseStop, type Stop, type StopReason } from '../spec/stop.js';
import { PerimeterQueue } from './perimeter-queue.js';
import { FREE, INVADED } from './site-state.js';
import { SiteTrapping } from './site-trapping.js';

/** The engine: grows one invasion, a batch of steps at a time. */
export class Invasion {
  readonly header: RunHeader;
  steps = 0;
  breakthroughStep: number | null = null;
  /** Set once the run has stopped. */
  end: RunEnd | null = null;

  private readonly medium: Medium;
  private readonly stop: Stop;
  private readonly state: Uint8Array;
  private readonly perimeter: PerimeterQueue;
  private readonly trapping: SiteTrapping | null;
  /** The running `age` avalanches, oldest first, above a 0 that never ends. */
  private readonly running = new IntList();
  private readonly nearBonds: Int32Array;
  private readonly nearSites: Int32Array;
  private readonly targetSaturation: number;
  private invadedVolume = 0;

  constructor({ spec, medium }: Setup) {
    this.medium = medium;
    this.stop = parseStop(spec.until);
    this.targetSaturation = this.stop.reason === 'saturation' ? this.stop.value : Infinity;
    this.state = new Uint8Array(medium.siteCount);
    this.perimeter = new PerimeterQueue(medium);
    this.trapping = spec.trapping === 'site' ? new SiteTrapping(medium, this.state) : null;
    this.nearBonds = new Int32Array(medium.maxDegree);
    this.nearSites = new Int32Array(medium.maxDegree);
    this.running.push(0);

    const inlets = medium.inlets();
    for (const site of inlets) this.state[site] = INVADED;
    this.header = { spec, medium, trappedAtStart: this.trapping?.trapUnconnected() ?? NO_RUNS };
    for (const site of inlets) this.enter(site, 0);
    this.endIfDue(false);
  }

  /** Takes up to `limit` steps. Fewer come back only when the run has ended. */
  advance(limit: number, columns: EventColumns = allocateColumns(limit)): EventBatch {
    const firstStep = this.steps + 1;
    let count = 0;
    if (this.end === null) {
      const wanted = this.stop.reason === 'steps' ? Math.min(limit, this.stop.value - this.steps) : limit;
      count = this.grow(wanted, columns);
      this.steps += count;
      this.endIfDue(count < wanted);
    }
    return batchOf(columns, firstStep, count, this.trapping?.takeRuns() ?? NO_RUNS);
  }

  private grow(limit: number, columns: EventColumns): number {
    const { medium, state, perimeter, trapping } = this;
    const { bond: bonds, x: thresholds, site: sites, avalanche: births, trapped } = columns;
    const firstStep = this.steps + 1;
    let count = 0;
    while (count < limit) {
      const bond = perimeter.pop();
      if (bond === NONE) break;

      // One end is invaded; the other decides whether this is a step, and whether it gains a site.
      const from = medium.from(bond);
      const to = medium.to(bond);
      const site = to + ((from - to) & -(state[to] === INVADED ? 1 : 0));
      const isNew = state[site] === FREE;
      if (!isNew && trapping !== null) continue;

      const index = count++;
      bonds[index] = bond;
      births[index] = perimeter.poppedBirth;
      trapped[index] = 0;
      if (!isNew) {
        sites[index] = NONE;
        continue;
      }
      sites[index] = site;
      state[site] = INVADED;
      if (trapping !== null) trapped[index] = trapping.trapAround(site, firstStep + index);
      if (this.enter(site, firstStep + index)) break;
    }
    for (let index = 0; index < count; index++) thresholds[index] = medium.threshold(bonds[index]);
    this.birthsToAvalancheIds(births, firstStep, count);
    return count;
  }

  /** Adds an invaded site's bonds to the perimeter. Returns whether the site stops the run. */
  private enter(site: number, step: number): boolean {
    const { medium, state, nearBonds, nearSites } = this;
    const degree = medium.neighbours(site, nearBonds, nearSites);

    // Gathering the bonds to free sites first trades a coin-toss branch for each into one for all.
    let offered = 0;
    for (let index = 0; index < degree; index++) {
      nearBonds[offered] = nearBonds[index];
      offered += +(state[nearSites[index]] === FREE);
    }
    for (let index = 0; index < offered; index++) this.perimeter.push(nearBonds[index], step);

    this.invadedVolume += medium.volume(site);
    if (medium.isOutlet(site) && this.breakthroughStep === null) {
      this.breakthroughStep = step;
      if (this.stop.reason === 'breakthrough') return true;
    }
    return this.isSaturated();
  }

  /** A step ends every avalanche that began after its bond's birth, and continues the latest one left. */
  private birthsToAvalancheIds(column: Int32Array, firstStep: number, count: number): void {
    this.running.reserve(count);
    const running = this.running.values;
    let top = this.running.length - 1;
    for (let index = 0; index < count; index++) {
      const birth = column[index];
      while (running[top] > birth) top--;
      column[index] = running[top];
      running[++top] = firstStep + index;
    }
    this.running.length = top + 1;
  }

  private isSaturated(): boolean {
    return this.invadedVolume / this.medium.totalVolume >= this.targetSaturation;
  }

  private endIfDue(ranOut: boolean): void {
    const { stop, steps, breakthroughStep } = this;
    const isMet =
      (stop.reason === 'breakthrough' && breakthroughStep !== null) ||
      (stop.reason === 'steps' && steps === stop.value) ||
      this.isSaturated();
    const stoppedBy: StopReason = isMet ? stop.reason : 'exhausted';
    if (isMet || ranOut) this.end = { steps, stoppedBy, breakthroughStep };
  }
}
