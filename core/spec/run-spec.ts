import { InputError, quote } from '../errors.js';
import { LIMITS } from '../limits.js';
import { INLETS, type Inlet } from '../medium/square-lattice.js';
import { formatStop, parseStop, type Until } from './stop.js';
import { parseChoice, parseInteger } from './values.js';

export const MODELS = ['bond'] as const;
export const TRAPPING_MODES = ['none', 'site'] as const;
export type Model = (typeof MODELS)[number];
export type Trapping = (typeof TRAPPING_MODES)[number];

/**
 * A run's description in its one canonical form, as the log holds it. Keys and values are those of the
 * flags. It names no file: a medium that came from one is stored beside it.
 */
export type RunSpec = {
  readonly size?: string;
  readonly inlet?: Inlet;
  readonly seed?: number;
  readonly model: Model;
  readonly trapping: Trapping;
  readonly until: Until;
};

const LATTICE_KEYS = ['size', 'inlet', 'seed'];
const RULE_KEYS = ['model', 'trapping', 'until'];

/** Checks a description and fills in its defaults. The order of the keys is part of the log's bytes. */
export function parseSpec(fields: Readonly<Record<string, unknown>>, medium: 'lattice' | 'network'): RunSpec {
  for (const [key, value] of Object.entries(fields)) {
    if (value === undefined || RULE_KEYS.includes(key)) continue;
    if (!LATTICE_KEYS.includes(key)) throw new InputError(`unknown setting ${quote(key)}`);
    if (medium === 'network')
      throw new InputError(`${key} describes a lattice, and cannot go with a network`);
  }
  return {
    ...(medium === 'lattice' ? parseLatticeFields(fields) : {}),
    model: parseChoice('model', fields.model ?? 'bond', MODELS),
    trapping: parseChoice('trapping', fields.trapping ?? 'none', TRAPPING_MODES),
    until: formatStop(parseStop(fields.until ?? 'breakthrough')),
  };
}

function parseLatticeFields(fields: Readonly<Record<string, unknown>>): Partial<RunSpec> {
  if (fields.size === undefined) throw new InputError('a run needs a size, such as 512x1024, or a network');
  const size = parseSize(fields.size);
  const inlet = parseChoice('inlet', fields.inlet ?? 'face', INLETS);
  if (inlet === 'center' && size.some((length) => length < 3)) {
    throw new InputError(`size ${size.join('x')} has no inner site: the center inlet needs 3x3 or more`);
  }
  return { size: size.join('x'), inlet, seed: parseInteger('seed', fields.seed) };
}

export function parseSize(value: unknown): number[] {
  const text = Array.isArray(value) ? value.join('x') : String(value);
  const parts = text.split(/[x×]/i).map((part) => part.trim());
  if (parts.length !== 2 || !parts.every((part) => /^\d+$/.test(part))) {
    throw new InputError(`size must be WxH in whole numbers, such as 512x1024, not ${quote(value)}`);
  }
  const size = parts.map(Number);
  if (size.includes(0) || size[size.length - 1] < 2) {
    throw new InputError(`size ${quote(text)} is too small: a lattice needs a column and two rows at least`);
  }
  if (size.reduce((sites, length) => sites * length) > LIMITS.latticeSites) {
    throw new InputError(`size ${quote(text)} is too large: the limit is ${LIMITS.latticeSites} sites`);
  }
  return size;
}
