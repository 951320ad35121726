import { keyFromSeed, randomUnit } from './generator.js';
import type { Medium } from './medium.js';

export const INLETS = ['face', 'wall', 'center'] as const;
export type Inlet = (typeof INLETS)[number];

/**
 * Site `row * width + column`, row 0 at the bottom. Bond `2 * site` leads right and `2 * site + 1` up.
 * Nothing is stored: thresholds are computed from the seed and the bond.
 */
export class SquareLattice implements Medium {
  readonly kind = 'lattice';
  readonly maxDegree = 4;
  readonly dimensions = 2;
  readonly hasVolumes = false;
  readonly thresholdRange = [0, 1] as const;
  readonly size: readonly number[];
  readonly siteCount: number;
  readonly bondCount: number;
  readonly bondSlots: number;
  readonly totalVolume: number;
  readonly firstKey: number;
  readonly secondKey: number;
  readonly firstInlet: number;
  readonly inletCount: number;
  private readonly topRowStart: number;
  private readonly drainsOnAllSides: boolean;

  constructor(
    readonly width: number,
    readonly height: number,
    readonly inlet: Inlet,
    seed: number,
  ) {
    this.size = [width, height];
    this.siteCount = width * height;
    this.totalVolume = this.siteCount;
    this.bondSlots = 2 * this.siteCount;
    this.bondCount = this.bondSlots - width - height;
    [this.firstKey, this.secondKey] = keyFromSeed(seed);
    this.topRowStart = this.siteCount - width;
    this.drainsOnAllSides = inlet === 'center';
    this.firstInlet = inlet === 'center' ? (height >> 1) * width + (width >> 1) : 0;
    this.inletCount = { face: width, wall: (width >> 1) + 1, center: 1 }[inlet];
  }

  hasBond(bond: number): boolean {
    if (bond < 0 || bond >= this.bondSlots) return false;
    const site = bond >> 1;
    // Only the last column and row lack a bond. Asking about them first spares a branch on the direction.
    if (site < this.topRowStart && (site + 1) % this.width !== 0) return true;
    return bond & 1 ? site < this.topRowStart : (site + 1) % this.width !== 0;
  }

  from(bond: number): number {
    return bond >> 1;
  }

  to(bond: number): number {
    // Arithmetic, because a branch on the direction is mispredicted half the time.
    return (bond >> 1) + 1 + (((bond << 31) >> 31) & (this.width - 1));
  }

  threshold(bond: number): number {
    return randomUnit(bond, this.firstKey, this.secondKey);
  }

  neighbours(site: number, bonds: Int32Array, sites: Int32Array): number {
    const { width } = this;
    const column = site % width;
    let count = 0;
    if (site >= width) {
      bonds[count] = 2 * (site - width) + 1;
      sites[count++] = site - width;
    }
    if (column > 0) {
      bonds[count] = 2 * (site - 1);
      sites[count++] = site - 1;
    }
    if (column < width - 1) {
      bonds[count] = 2 * site;
      sites[count++] = site + 1;
    }
    if (site < this.topRowStart) {
      bonds[count] = 2 * site + 1;
      sites[count++] = site + width;
    }
    return count;
  }

  degreeBound(): number {
    return 4;
  }

  inlets(): Int32Array {
    return Int32Array.from({ length: this.inletCount }, (_, index) => this.firstInlet + index);
  }

  isInlet(site: number): boolean {
    return site >= this.firstInlet && site < this.firstInlet + this.inletCount;
  }

  isOutlet(site: number): boolean {
    if (site >= this.topRowStart) return true;
    return this.drainsOnAllSides && (site < this.width || (site + 1) % this.width < 2);
  }

  coordinate(site: number, axis: number): number {
    return axis === 0 ? site % this.width : (site / this.width) | 0;
  }

  volume(): number {
    return 1;
  }

  siteId(site: number): number {
    return site;
  }

  bondId(bond: number): number {
    return bond;
  }
}
