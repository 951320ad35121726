import type { OptionsByAnalyzer } from '../../core/analysis/replay.js';
import type { Query } from './address.js';

/** Built-in analyzers and their options, as a server's routes take them. */
export function analyzerQuery(names: readonly string[], parameters: OptionsByAnalyzer = {}): Query {
  const param = Object.entries(parameters).flatMap(([analyzer, options = {}]) =>
    Object.entries(options)
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => `${analyzer}.${name}=${value}`),
  );
  return { analyzer: names.join(','), param };
}
