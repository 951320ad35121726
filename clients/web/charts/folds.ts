import { avalanches } from '../../../core/analysis/avalanches/avalanches.js';
import { boundary } from '../../../core/analysis/boundary/boundary.js';
import { BOUNDARY_LINES } from '../../../core/analysis/boundary/window.js';
import { capillary } from '../../../core/analysis/capillary.js';
import { histogram } from '../../../core/analysis/histogram/histogram.js';
import { Analysis } from '../../../core/analysis/replay.js';
import { summary } from '../../../core/analysis/summary.js';
import type { EventBatch } from '../../../core/events/batch.js';
import type { RunHeader } from '../../../core/events/run-source.js';

export type Results = ReturnType<Folds['results']>;

/** The command's analyzers with their defaults, and avalanches by both definitions, so that choosing is instant. */
export class Folds {
  step = 0;
  private readonly common;
  private readonly byValue;
  private readonly wall;

  constructor(header: RunHeader) {
    const { size } = header.medium;
    const hasWall = size?.length === 2 && size[0] >> 1 <= BOUNDARY_LINES;
    this.common = new Analysis(header, [summary, histogram, avalanches, capillary] as const);
    this.byValue = new Analysis(header, [avalanches] as const, { avalanches: { definition: 'value' } });
    this.wall = hasWall ? new Analysis(header, [boundary] as const) : null;
  }

  apply(batch: EventBatch): void {
    for (const analysis of [this.common, this.byValue, this.wall]) analysis?.apply(batch);
    this.step += batch.count;
  }

  results() {
    const { avalanches: age, ...others } = this.common.result();
    return {
      ...others,
      avalanches: { age, value: this.byValue.result().avalanches },
      boundary: this.wall?.result().boundary ?? null,
    };
  }
}
