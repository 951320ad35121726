/** An exact sum as JSON: a number, or parts that do not overlap, smallest first. */
export type StoredSum = number | readonly number[];

/**
 * A list of sums with no rounding error (Shewchuk's expansions), so that they come out the same in whatever
 * order and grouping their terms arrive. Counts never need more than one part.
 */
export class ExactSums {
  private readonly sums: (number | number[])[] = [];

  add(terms: readonly StoredSum[]): void {
    const { sums } = this;
    while (sums.length < terms.length) sums.push(0);
    for (let index = 0; index < terms.length; index++) {
      const term = terms[index];
      const sum = sums[index];
      if (
        Number.isInteger(term) &&
        Number.isInteger(sum) &&
        Number.isSafeInteger((sum as number) + (term as number))
      ) {
        sums[index] = (sum as number) + (term as number);
        continue;
      }
      const parts = typeof sum === 'number' ? [sum] : sum;
      for (const part of typeof term === 'number' ? [term] : term) grow(parts, part);
      sums[index] = parts.length === 1 ? parts[0] : parts;
    }
  }

  /** Each sum, rounded once. */
  values(): number[] {
    return this.sums.map((sum) => (typeof sum === 'number' ? sum : round(sum)) + 0);
  }

  toJSON(): readonly StoredSum[] {
    return this.sums;
  }
}

function grow(parts: number[], term: number): void {
  let kept = 0;
  let high = term;
  for (const part of parts) {
    const sum = high + part;
    const lost = Math.abs(high) < Math.abs(part) ? high - (sum - part) : part - (sum - high);
    if (lost !== 0) parts[kept++] = lost;
    high = sum;
  }
  parts.length = kept;
  parts.push(high);
}

function round(parts: readonly number[]): number {
  let next = parts.length - 1;
  let sum = parts[next--];
  let lost = 0;
  while (next >= 0 && lost === 0) {
    const before = sum;
    sum = before + parts[next];
    lost = parts[next--] - (sum - before);
  }
  // Exactly half a unit was lost, and the parts below tip it over.
  const tipsOver =
    next >= 0 && Math.sign(lost) === Math.sign(parts[next]) && sum + 2 * lost - sum === 2 * lost;
  return tipsOver ? sum + 2 * lost : sum;
}
