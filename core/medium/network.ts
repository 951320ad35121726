import type { Id, Medium } from './medium.js';
import { checkNetwork, type NetworkData } from './network-data.js';

/** Any graph, held as columns, with each site's bonds listed side by side. */
export class Network implements Medium {
  readonly kind = 'network';
  readonly size = null;
  readonly siteCount: number;
  readonly bondCount: number;
  readonly bondSlots: number;
  readonly maxDegree: number;
  readonly thresholdRange: readonly [number, number];
  readonly dimensions: number;
  readonly hasVolumes: boolean;
  readonly totalVolume: number;
  private readonly isInletSite: Uint8Array;
  private readonly isOutletSite: Uint8Array;
  private readonly firstLink: Int32Array;
  private readonly linkBond: Int32Array;
  private readonly linkSite: Int32Array;

  constructor(readonly data: NetworkData) {
    checkNetwork(data);
    const { siteCount, from, to, thresholds, positions, volumes } = data;
    this.siteCount = siteCount;
    this.bondCount = from.length;
    this.bondSlots = from.length;
    this.dimensions = positions ? positions.length / siteCount : 0;
    this.hasVolumes = volumes !== undefined;
    this.totalVolume = volumes ? volumes.reduce((sum, volume) => sum + volume, 0) : siteCount;
    this.thresholdRange = [
      thresholds.reduce((least, x) => Math.min(least, x), thresholds[0] ?? 0),
      thresholds.reduce((greatest, x) => Math.max(greatest, x), thresholds[0] ?? 0),
    ];
    this.isInletSite = flags(siteCount, data.inlets);
    this.isOutletSite = flags(siteCount, data.outlets);

    // Count each site's links, then turn the counts into offsets.
    const firstLink = new Int32Array(siteCount + 1);
    for (let bond = 0; bond < from.length; bond++) {
      if (from[bond] === to[bond]) continue;
      firstLink[from[bond] + 1]++;
      firstLink[to[bond] + 1]++;
    }
    this.maxDegree = firstLink.reduce((most, degree) => Math.max(most, degree), 1);
    for (let site = 0; site < siteCount; site++) firstLink[site + 1] += firstLink[site];
    this.firstLink = firstLink;

    this.linkBond = new Int32Array(firstLink[siteCount]);
    this.linkSite = new Int32Array(firstLink[siteCount]);
    const nextLink = firstLink.slice();
    for (let bond = 0; bond < from.length; bond++) {
      if (from[bond] === to[bond]) continue;
      this.link(nextLink[from[bond]]++, bond, to[bond]);
      this.link(nextLink[to[bond]]++, bond, from[bond]);
    }
  }

  private link(link: number, bond: number, site: number): void {
    this.linkBond[link] = bond;
    this.linkSite[link] = site;
  }

  hasBond(bond: number): boolean {
    return bond >= 0 && bond < this.bondCount;
  }

  from(bond: number): number {
    return this.data.from[bond];
  }

  to(bond: number): number {
    return this.data.to[bond];
  }

  threshold(bond: number): number {
    return this.data.thresholds[bond];
  }

  neighbours(site: number, bonds: Int32Array, sites: Int32Array): number {
    const first = this.firstLink[site];
    const count = this.firstLink[site + 1] - first;
    for (let index = 0; index < count; index++) {
      bonds[index] = this.linkBond[first + index];
      sites[index] = this.linkSite[first + index];
    }
    return count;
  }

  degreeBound(site: number): number {
    return this.firstLink[site + 1] - this.firstLink[site];
  }

  inlets(): Int32Array {
    return flagged(this.isInletSite);
  }

  outlets(): Int32Array {
    return flagged(this.isOutletSite);
  }

  isInlet(site: number): boolean {
    return this.isInletSite[site] === 1;
  }

  isOutlet(site: number): boolean {
    return this.isOutletSite[site] === 1;
  }

  coordinate(site: number, axis: number): number {
    return this.data.positions?.[site * this.dimensions + axis] ?? Number.NaN;
  }

  volume(site: number): number {
    return this.data.volumes?.[site] ?? 1;
  }

  siteId(site: number): Id {
    return this.data.siteIds?.[site] ?? site + 1;
  }

  bondId(bond: number): Id {
    return this.data.bondIds?.[bond] ?? bond + 1;
  }
}

function flags(length: number, sites: Int32Array): Uint8Array {
  const result = new Uint8Array(length);
  for (const site of sites) result[site] = 1;
  return result;
}

function flagged(flagsBySite: Uint8Array): Int32Array {
  const sites: number[] = [];
  for (let site = 0; site < flagsBySite.length; site++) if (flagsBySite[site]) sites.push(site);
  return Int32Array.from(sites);
}
