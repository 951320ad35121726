import type { RecordResult } from '../../core/files/record.js';
import type { RunSpec } from '../../core/spec/run-spec.js';
import { formatCount } from './output.js';

export function describeSpec(spec: RunSpec): string {
  return Object.entries(spec)
    .map(([key, value]) => `${key} ${value}`)
    .join(', ');
}

export function describeOutcome(outcome: RecordResult): [string, string][] {
  const { steps, complete, stoppedBy, breakthroughStep, bytes, digest } = outcome;
  return [
    ['steps', `${formatCount(steps)} (${complete ? `stopped by: ${stoppedBy}` : 'unfinished'})`],
    ['breakthrough', breakthroughStep === null ? 'none' : `step ${formatCount(breakthroughStep)}`],
    ['bytes', formatCount(bytes)],
    ['digest', digest],
  ];
}
