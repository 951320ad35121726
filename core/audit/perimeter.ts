import type { Cluster } from './cluster.js';
import { comesBefore } from './open-avalanches.js';
import type { Pace } from './pace.js';

export interface Candidate {
  readonly index: number;
  readonly x: number;
}

/** How many bonds, or sites, are available, and the `wanted` least of them in order. */
export async function surveyPerimeter(
  cluster: Cluster,
  wanted: number,
  pace: Pace,
): Promise<{ size: number; least: Candidate[] }> {
  const least: Candidate[] = [];
  let size = 0;
  await cluster.forEachAvailable(pace, (index) => {
    size++;
    const x = cluster.medium.threshold(index);
    let rank = least.length;
    while (rank > 0 && comesBefore(x, index, least[rank - 1].x, least[rank - 1].index)) rank--;
    if (rank === wanted) return;
    least.splice(rank, 0, { index, x });
    if (least.length > wanted) least.pop();
  });
  return { size, least };
}
