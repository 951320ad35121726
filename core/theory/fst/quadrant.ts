import type { FstOptions, Start } from './options.js';

const FIRST_FLOOD_BUDGET = 8;

/** The sites right of the wall and above the frozen row, with changes that can be taken back. */
export class Quadrant {
  readonly initiator: number;
  readonly target: number;
  /** What to add to a site to reach each neighbour, in turn around it. */
  readonly steps: readonly number[];
  private readonly width: number;
  private readonly isTrapping: boolean;
  /** 1 for the wall, the frozen row, and filled or enclosed sites. */
  private readonly closed: Uint8Array;
  private readonly changes: number[] = [];

  constructor({ order, trapping }: FstOptions, { initiator }: Start) {
    // Wide enough that no path comes next to the last row or column, which stand for infinity.
    const width = order + 5;
    this.width = width;
    this.steps = [1, width, -1, -width];
    this.isTrapping = trapping === 'site';
    this.closed = new Uint8Array(width * width).fill(1, 0, width);
    for (let row = 1; row < width; row++) this.closed[row * width] = 1;
    this.initiator = width + 1 + initiator;
    this.target = width + 2 - initiator;
  }

  isOpen(site: number): boolean {
    return this.closed[site] === 0;
  }

  fill(site: number): void {
    this.close(site);
    if (this.isTrapping) this.closeEnclosedBy(site);
  }

  /** A moment that `rewind` can return to; 0 is the empty quadrant. */
  mark(): number {
    return this.changes.length;
  }

  rewind(mark: number): void {
    while (this.changes.length > mark) this.closed[this.changes.pop() as number] = 0;
  }

  private close(site: number): void {
    this.closed[site] = 1;
    this.changes.push(site);
  }

  /**
   * The cluster, wall and frozen row are all one piece, so open neighbours that are not joined right
   * around the site are not joined at all. Just one of those regions is endless.
   */
  private closeEnclosedBy(site: number): void {
    let regions: number[] = [];
    for (let side = 0; side < 4; side++) {
      const neighbour = site + this.steps[side];
      const turn = this.steps[(side + 1) & 3];
      if (this.isOpen(neighbour) && !(this.isOpen(neighbour + turn) && this.isOpen(site + turn)))
        regions.push(neighbour);
    }
    // A doubling budget keeps the cost in proportion to what is enclosed.
    for (let budget = FIRST_FLOOD_BUDGET; regions.length > 1; budget *= 2)
      regions = regions.filter((first) => !this.closeRegion(first, budget));
  }

  /** Closes the region around a site, unless it is endless or larger than the budget. */
  private closeRegion(first: number, budget: number): boolean {
    const { changes, width } = this;
    const mark = this.mark();
    this.close(first);
    for (let next = mark; next < changes.length; next++) {
      const site = changes[next];
      if (next - mark >= budget || site % width === width - 1 || site >= width * (width - 1)) {
        this.rewind(mark);
        return false;
      }
      for (const step of this.steps) if (this.isOpen(site + step)) this.close(site + step);
    }
    return true;
  }
}
