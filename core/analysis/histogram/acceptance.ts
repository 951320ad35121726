import { between } from './threshold-bins.js';

/** What became of the bonds that have touched the cluster, by threshold. Counts add up over runs. */
export interface AcceptanceCounts {
  /** One more than there are bins. */
  readonly edges: readonly number[];
  readonly invaded: readonly number[];
  /** Still on the perimeter. */
  readonly waiting: readonly number[];
  /** Taken off the perimeter by trapping, and so neither accepted nor refused. */
  readonly lost: readonly number[];
}

type Outcomes = Pick<AcceptanceCounts, 'invaded' | 'waiting'>;

/** For each bin, invaded / (invaded + waiting), or null where there is neither. */
export function acceptanceProfile({ invaded, waiting }: Outcomes): (number | null)[] {
  return invaded.map((count, bin) => (count + waiting[bin] > 0 ? count / (count + waiting[bin]) : null));
}

/**
 * The place of the sharp step that has the same area as the acceptance profile, with area measured in bins.
 * Null unless some bonds are invaded and some wait.
 */
export function estimateCriticalX(counts: Outcomes & Pick<AcceptanceCounts, 'edges'>): number | null {
  const { edges, invaded, waiting } = counts;
  if (!invaded.some(Boolean) || !waiting.some(Boolean)) return null;
  let area = 0;
  let height = 0;
  // An empty bin counts as the next one above, where tied thresholds gather.
  for (const share of acceptanceProfile(counts).reverse()) {
    height = share ?? height;
    area += height;
  }
  const bin = Math.min(Math.floor(area), invaded.length - 1);
  return between(edges[bin], edges[bin + 1], area - bin);
}
