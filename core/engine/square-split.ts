import type { IntList } from '../int-list.js';
import type { SquareLattice } from '../medium/square-lattice.js';
import { CUT_OFF, FREE } from './site-state.js';
import type { SplitFinder } from './site-trapping.js';
import { SplitSearch } from './split-search.js';

// The eight sites around one, as bits, anticlockwise from the east. Even bits are its neighbours.
const ARC_STARTS = Uint8Array.from({ length: 256 }, (_, free) => arcStarts(free));

/** The first neighbour in each arc of free sites, as a mask of the four directions. */
function arcStarts(free: number): number {
  let starts = 0;
  for (let direction = 0; direction < 4; direction++) {
    const isFree = (back: number) => (free >> ((2 * direction - back) & 7)) & 1;
    if (isFree(0) && !(isFree(1) && isFree(2))) starts |= 1 << direction;
  }
  return starts;
}

/**
 * Finds split-off regions on the square lattice, where the plane helps twice. The eight sites around the
 * invaded one show whether the defender split at all. And since the cluster is in one piece, separate arcs
 * among them are separate regions, which never meet: they are flooded in turn until one is left.
 */
export class SquareSplit implements SplitFinder {
  private readonly general: SplitSearch;
  private readonly width: number;
  private readonly offsets: Int32Array;
  private readonly queues = [0, 1, 2].map(() => new Int32Array(1024));
  private readonly heads = new Int32Array(3);
  private readonly tails = new Int32Array(3);

  constructor(
    private readonly lattice: SquareLattice,
    private readonly state: Uint8Array,
  ) {
    this.general = new SplitSearch(lattice, state);
    this.width = lattice.width;
    this.offsets = Int32Array.of(1, lattice.width, -1, -lattice.width);
  }

  findCutOff(site: number, found: IntList): void {
    const { state, width } = this;
    if (this.isOnEdge(site)) {
      this.general.findCutOff(site, found);
      return;
    }
    const above = site + width;
    const below = site - width;
    const free =
      +(state[site + 1] === FREE) |
      (+(state[above + 1] === FREE) << 1) |
      (+(state[above] === FREE) << 2) |
      (+(state[above - 1] === FREE) << 3) |
      (+(state[site - 1] === FREE) << 4) |
      (+(state[below - 1] === FREE) << 5) |
      (+(state[below] === FREE) << 6) |
      (+(state[below + 1] === FREE) << 7);
    const starts = ARC_STARTS[free];
    if ((starts & (starts - 1)) === 0) return;
    if (!this.floodInTurn(site, starts, found)) this.general.findCutOff(site, found);
  }

  private isOnEdge(site: number): boolean {
    const { width } = this;
    return site < width || site >= this.lattice.siteCount - width || (site + 1) % width < 2;
  }

  /** Returns false, with nothing changed, if a flood meets the lattice's edge, where outlets may be. */
  private floodInTurn(site: number, starts: number, found: IntList): boolean {
    const { state, queues, heads, tails } = this;
    let floods = 0;
    for (let direction = 0; direction < 4; direction++) {
      if (!((starts >> direction) & 1)) continue;
      const start = site + this.offsets[direction];
      state[start] = CUT_OFF;
      queues[floods][0] = start;
      heads[floods] = 0;
      tails[floods++] = 1;
    }

    // Turns grow longer, so that a large region is not slowed by switching.
    let growing = floods;
    let metEdge = false;
    for (let turn = 1; growing > 1 && !metEdge; turn += 1 + (turn >> 2)) {
      for (let flood = 0; flood < floods && growing > 1 && !metEdge; flood++) {
        if (heads[flood] === tails[flood]) continue;
        metEdge = !this.flood(flood, turn);
        if (heads[flood] === tails[flood]) growing--;
      }
    }

    for (let flood = 0; flood < floods; flood++) {
      const queue = queues[flood];
      const tail = tails[flood];
      if (metEdge || heads[flood] < tail)
        for (let entry = 0; entry < tail; entry++) state[queue[entry]] = FREE;
      else for (let entry = 0; entry < tail; entry++) found.push(queue[entry]);
    }
    return !metEdge;
  }

  /** Expands up to `count` sites of one flood. Returns false at the lattice's edge. */
  private flood(flood: number, count: number): boolean {
    const { state, width } = this;
    let head = this.heads[flood];
    let tail = this.tails[flood];
    if (tail + 4 * count >= this.queues[flood].length) {
      const larger = new Int32Array(2 * (tail + 4 * count));
      larger.set(this.queues[flood]);
      this.queues[flood] = larger;
    }
    const queue = this.queues[flood];
    const stop = head + count;
    for (; head < tail && head < stop && !this.isOnEdge(queue[head]); head++) {
      const site = queue[head];
      tail = claim(state, queue, tail, site + 1);
      tail = claim(state, queue, tail, site - 1);
      tail = claim(state, queue, tail, site + width);
      tail = claim(state, queue, tail, site - width);
    }
    this.heads[flood] = head;
    this.tails[flood] = tail;
    return head === tail || head === stop;
  }
}

/** Adds the site to the queue if it is free. Written without a branch, which would be a coin toss. */
function claim(state: Uint8Array, queue: Int32Array, tail: number, site: number): number {
  const isFree = +(state[site] === FREE);
  state[site] |= CUT_OFF & -isFree;
  queue[tail] = site;
  return tail + isFree;
}
