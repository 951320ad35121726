import type { EventBatch } from '../../events/batch.js';
import type { Analyzer, Fold } from '../analyzer.js';
import { AvalancheForest } from './avalanche-forest.js';
import { DEFINITIONS, type Definition } from './avalanche-parents.js';
import { BurstFold, type Bursts, type Segmentation, Segmenter } from './bursts.js';
import { type SizeDistribution, SizeTally } from './size-tally.js';

/** Along a chain every step stays open, so the list needs an end. */
export const LISTED_OPEN_AVALANCHES = 1000;

export interface AvalanchesOptions {
  readonly definition: Definition;
  readonly level?: number;
  readonly listOpen: number;
}

export interface AvalanchesResult {
  readonly definition: Definition;
  /** Each step initiates one avalanche, closed or open. */
  readonly steps: number;
  readonly closed: SizeDistribution;
  /** Those still running, each inside the one before. Their sizes are lower bounds. */
  readonly open: {
    readonly count: number;
    readonly outermost: readonly { readonly initiator: number; readonly x: number; readonly size: number }[];
  };
  readonly hierarchy: { readonly greatestDepth: number; readonly topLevel: Segmentation };
  /** Null unless a level is given. */
  readonly bursts: Bursts | null;
}

class AvalanchesFold implements Fold<AvalanchesResult> {
  private readonly tally = new SizeTally();
  private readonly topLevel = new Segmenter();
  private readonly forest: AvalancheForest;
  private readonly bursts: BurstFold | null;

  constructor(private readonly options: AvalanchesOptions) {
    this.forest = new AvalancheForest(options.definition, {
      within: (batch, sizes) => this.tally.addColumn(batch.firstStep, sizes, batch.count),
      earlier: (initiator, size) => this.tally.add(initiator.step, size),
    });
    this.bursts = options.level === undefined ? null : new BurstFold(options.level);
  }

  apply(batch: EventBatch): void {
    const parents = this.forest.apply(batch);
    // Top-level steps are rare, and the native search is faster than a loop.
    for (let at = parents.indexOf(0); at >= 0; at = parents.indexOf(0, at + 1)) {
      this.topLevel.begin(batch.firstStep + at);
    }
    this.bursts?.apply(batch);
  }

  result(): AvalanchesResult {
    const { steps, running, greatestDepth } = this.forest;
    const outermost = running
      .slice(0, this.options.listOpen)
      .map(({ step, x }) => ({ initiator: step, x, size: steps - step + 1 }));
    return {
      definition: this.options.definition,
      steps,
      closed: this.tally.result(),
      open: { count: running.length, outermost },
      hierarchy: { greatestDepth, topLevel: this.topLevel.result(steps) },
      bursts: this.bursts?.result() ?? null,
    };
  }
}

export const avalanches: Analyzer<AvalanchesResult, AvalanchesOptions, 'avalanches'> = {
  name: 'avalanches',
  description: 'sizes and nesting of avalanches, and flat bursts',
  parameters: {
    definition: {
      type: 'choice',
      choices: DEFINITIONS,
      default: 'age',
      description: 'an avalanche lasts while bonds are younger (age) or lower (value)',
    },
    level: { type: 'number', description: 'also cut the run into bursts at each x at or above this' },
    listOpen: {
      type: 'integer',
      default: 10,
      min: 0,
      max: LISTED_OPEN_AVALANCHES,
      description: 'how many open avalanches to list, outermost first',
    },
  },
  create: (_header, options) => new AvalanchesFold(options),
};
