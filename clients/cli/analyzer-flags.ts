import type { Command } from 'commander';
import { BUILT_IN_ANALYZERS, builtInAnalyzer } from '../../core/analysis/built-in.js';
import type { Parameter } from '../../core/analysis/parameters.js';
import type { AnyAnalyzer, OptionsByAnalyzer } from '../../core/analysis/replay.js';
import { InputError, quote } from '../../core/errors.js';
import { alignPairs } from './output.js';

export interface AnalyzerFlags {
  readonly analyzer?: readonly string[];
  readonly param?: readonly string[];
}

const append = (value: string, earlier: readonly string[] = []) => [...earlier, value];

/** Adds --analyzer and --param, and lists the analyzers in the help. */
export function addAnalyzerFlags(command: Command): void {
  command
    .option('--analyzer <names>', 'analyzers, separated by commas (default: summary)', append)
    .option('--param <setting>', 'an analyzer parameter as [ANALYZER.]NAME=VALUE; may be repeated', append)
    .addHelpText('after', () => `\nAnalyzers and their parameters:\n${describeAnalyzers().join('\n')}`);
}

export function chooseAnalyzers({ analyzer = ['summary'], param = [] }: AnalyzerFlags): {
  analyzers: AnyAnalyzer[];
  parameters: OptionsByAnalyzer;
} {
  const analyzers = [...new Set(analyzer.flatMap((names) => names.split(',')).map(builtInAnalyzer))];
  const parameters: Record<string, object> = {};
  for (const setting of param) {
    const match = /^(?:([^=]+)\.)?([^=.]+)=(.*)$/s.exec(setting);
    if (!match) throw new InputError(`--param must be [ANALYZER.]NAME=VALUE, not ${quote(setting)}`);
    const [, owner, name, value] = match;
    for (const taker of takersOf(analyzers, owner, name)) {
      parameters[taker.name] = { ...parameters[taker.name], [name]: value };
    }
  }
  return { analyzers, parameters };
}

/** A bare name goes to every analyzer in use that has such a parameter. */
function takersOf(analyzers: AnyAnalyzer[], owner: string | undefined, name: string): AnyAnalyzer[] {
  const takers = analyzers.filter((analyzer) =>
    owner === undefined ? Object.hasOwn(analyzer.parameters ?? {}, name) : analyzer.name === owner,
  );
  if (takers.length > 0) return takers;
  if (owner !== undefined) throw new InputError(`--param names ${quote(owner)}, which --analyzer does not`);
  const known = analyzers.map(
    (each) => `${each.name} takes ${Object.keys(each.parameters ?? {}).join(', ') || 'none'}`,
  );
  throw new InputError(`no analyzer in use has a parameter ${quote(name)}: ${known.join('; ')}`);
}

function describeAnalyzers(): string[] {
  return alignPairs(
    Object.values(BUILT_IN_ANALYZERS).flatMap(({ name, description = '', parameters = {} }) => [
      [`  ${name}`, description] as const,
      ...Object.entries(parameters).map(([key, parameter]) => describeParameter(key, parameter)),
    ]),
  );
}

function describeParameter(name: string, parameter: Parameter): [string, string] {
  const values = parameter.type === 'choice' ? parameter.choices.join('|') : parameter.type.toUpperCase();
  const fallback = parameter.default === undefined ? '' : ` (default: ${parameter.default})`;
  return [`    ${name}=${values}`, `${parameter.description}${fallback}`];
}
