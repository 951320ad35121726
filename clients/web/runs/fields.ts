import { MODELS } from '../../../core/medium/medium.js';
import { INLETS } from '../../../core/medium/shapes.js';
import { parseSize } from '../../../core/spec/lattice-spec.js';
import { TRAPPING_MODES } from '../../../core/spec/run-spec.js';

export type MediumKind = 'lattice' | 'network';
export type Values = Readonly<Record<string, string>>;

export interface Field {
  /** The key in a spec. */
  readonly key: string;
  readonly label: string;
  /** Both kinds of medium, if absent. */
  readonly only?: MediumKind;
  readonly choices?: readonly string[];
  readonly suggestions?: readonly string[];
  readonly hint?: string;
}

/** The settings of a run. One that is left blank is not sent, and the server checks the rest. */
export const FIELDS: readonly Field[] = [
  { key: 'size', label: 'Size', only: 'lattice', hint: 'width x height, in sites' },
  { key: 'inlet', label: 'Inlet', only: 'lattice', choices: INLETS },
  { key: 'seed', label: 'Seed', only: 'lattice' },
  { key: 'inlets', label: 'Inlets', only: 'network', hint: "a bond list's site ids, as a,b,c" },
  { key: 'outlets', label: 'Outlets', only: 'network' },
  { key: 'model', label: 'Model', choices: MODELS },
  { key: 'trapping', label: 'Trapping', choices: TRAPPING_MODES },
  {
    key: 'until',
    label: 'Until',
    suggestions: ['breakthrough', 'exhausted', 'steps=10000', 'saturation=0.2'],
    hint: 'breakthrough, exhausted, steps=N or saturation=S',
  },
];

const PAPER = { size: '512x1024', inlet: 'wall', model: 'bond', until: 'breakthrough' };

export const PRESETS: readonly { readonly label: string; readonly values: Values }[] = [
  { label: "Paper's geometry", values: { ...PAPER, trapping: 'none' } },
  { label: 'Paper, with trapping', values: { ...PAPER, trapping: 'site' } },
  { label: 'Small', values: { ...PAPER, size: '48x96', trapping: 'site' } },
];

export const FIRST_VALUES: Values = { ...PRESETS[0].values, seed: '1' };

export const fieldsFor = (medium: MediumKind): Field[] =>
  FIELDS.filter(({ only = medium }) => only === medium);

export function specOf(values: Values, medium: MediumKind): Values {
  const entries = fieldsFor(medium).map(({ key }) => [key, values[key]?.trim()]);
  return Object.fromEntries(entries.filter(([, value]) => value));
}

const LONGEST_DEFAULT_NAME = 100;

/** Easier to tell apart than the id that the server would use. */
export function defaultName({ size, seed }: Values, files: readonly File[]): string {
  const name = size ? `${size}, seed ${seed}` : (files[0]?.name.replace(/(_(node|link)\d)?\.\w+$/, '') ?? '');
  return name.slice(0, LONGEST_DEFAULT_NAME);
}

const SLOWEST_WATCHING_RATE = 5;
const SITES_PER_UNIT_RATE = 100;
const FILE_BYTES_PER_SITE = 300;

/** Steps a second at which an invasion takes some tens of seconds. An upload's size is guessed from its bytes. */
export function watchingRate({ size }: Values, files: readonly File[]): number {
  const sites = size
    ? parseSize(size).reduce((product, length) => product * length)
    : files.reduce((bytes, file) => bytes + file.size, 0) / FILE_BYTES_PER_SITE;
  return Math.max(SLOWEST_WATCHING_RATE, Math.round(sites / SITES_PER_UNIT_RATE));
}
