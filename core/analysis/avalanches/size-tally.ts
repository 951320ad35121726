export interface SizeBin {
  /** The least and greatest size in the bin: 2^k and 2^(k+1) - 1. */
  readonly from: number;
  readonly to: number;
  readonly count: number;
}

/** Counts and sums add up over runs. */
export interface SizeDistribution {
  readonly count: number;
  readonly sizeSum: number;
  readonly meanSize: number | null;
  /** The earliest of the largest. */
  readonly largest: { readonly initiator: number; readonly size: number } | null;
  readonly bins: readonly SizeBin[];
}

/** Counts sizes in bins of powers of two. The order in which they come does not matter. */
export class SizeTally {
  /** By bit length, so that a size of 0 falls in a slot that is never reported. */
  private readonly counts = new Int32Array(33);
  private sizeSum = 0;
  private largestSize = 0;
  private largestInitiator = 0;

  add(initiator: number, size: number): void {
    this.counts[32 - Math.clz32(size)]++;
    this.sizeSum += size;
    if (size >= this.largestSize) this.offerLargest(initiator, size);
  }

  /** Adds the sizes of consecutive initiators. A 0 leaves one out, as a filter by initiator would. */
  addColumn(firstInitiator: number, sizes: Int32Array, count: number): void {
    const { counts } = this;
    let sum = 0;
    let largest = 0;
    for (let index = 0; index < count; index++) {
      const size = sizes[index];
      counts[32 - Math.clz32(size)]++;
      sum += size;
      if (size > largest) largest = size;
    }
    this.sizeSum += sum;
    if (largest >= this.largestSize) this.offerLargest(firstInitiator + sizes.indexOf(largest), largest);
  }

  result(): SizeDistribution {
    const { sizeSum, largestSize: size, largestInitiator: initiator } = this;
    const bins = Array.from(this.counts.subarray(1, 33 - Math.clz32(size)), (count, power) => ({
      from: 2 ** power,
      to: 2 ** (power + 1) - 1,
      count,
    }));
    const count = bins.reduce((total, bin) => total + bin.count, 0);
    const largest = count > 0 ? { initiator, size } : null;
    return { count, sizeSum, meanSize: count > 0 ? sizeSum / count : null, largest, bins };
  }

  private offerLargest(initiator: number, size: number): void {
    if (size === this.largestSize && initiator > this.largestInitiator) return;
    this.largestSize = size;
    this.largestInitiator = initiator;
  }
}
