import { parseChoice } from '../spec/values.js';
import { avalanches } from './avalanches/avalanches.js';
import type { AnyAnalyzer } from './replay.js';
import { summary } from './summary.js';

/** The analyzers that come with seep, by name. */
export const BUILT_IN_ANALYZERS: Readonly<Record<string, AnyAnalyzer>> = { summary, avalanches };

export function builtInAnalyzer(name: string): AnyAnalyzer {
  return BUILT_IN_ANALYZERS[parseChoice('analyzer', name, Object.keys(BUILT_IN_ANALYZERS))];
}
