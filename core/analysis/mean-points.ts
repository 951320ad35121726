import type { Pool } from './pooling.js';

/** Means over the `runs` that have the point, with their errors under the same keys. */
export type MeanPoint<Key extends string> = Readonly<Record<Key, number | null>> & {
  readonly runs: number;
  readonly error: Readonly<Record<Key, number | null>>;
};

/** A list for a tally: for each point, 1 and its values, or zeros if this run lacks it. */
export function tallyPoints<Key extends string>(
  keys: readonly Key[],
  points: readonly (Readonly<Record<Key, number | null>> | null)[],
): number[] {
  return points.flatMap((point) => [point ? 1 : 0, ...keys.map((key) => point?.[key] ?? 0)]);
}

/** The means of the points that `tallyPoints` put in the named list. */
export function meanPoints<Key extends string>(
  keys: readonly Key[],
  pool: Pool,
  list: string,
): MeanPoint<Key>[] {
  const width = keys.length + 1;
  const means = pool.estimate(({ [list]: sums }) => sums.map((sum, at) => sum / sums[at - (at % width)]));
  return Array.from({ length: means.length / width }, (_, point) => {
    const read = (part: 'value' | 'error') =>
      Object.fromEntries(keys.map((key, at) => [key, means[point * width + at + 1][part]]));
    return { runs: pool.sums[list][point * width], ...read('value'), error: read('error') } as MeanPoint<Key>;
  });
}
