import { dirname, isAbsolute, join } from 'node:path';
import { InputError } from '../errors.js';
import type { Model } from '../medium/medium.js';
import type { NetworkData } from '../medium/network-data.js';
import type { Inlet, ShapeName } from '../medium/shapes.js';
import { parseSpec, type Trapping } from '../spec/run-spec.js';
import { createSetup, type Setup } from '../spec/setup.js';
import type { Until } from '../spec/stop.js';
import { isRecord } from '../spec/values.js';
import type { SiteIds } from './read-network.js';

/** A run as a user describes it. Keys and values are those of the flags. */
export interface RunOptions {
  /** A lattice, as `'512x1024'` or `[512, 1024]`. */
  readonly size?: string | readonly number[];
  readonly lattice?: ShapeName;
  readonly periodic?: boolean;
  readonly inlet?: Inlet;
  /** One slope for each axis; on a lattice, a single one is along the last. */
  readonly gradient?: number | string | readonly number[];
  /** Lets the seed deal a file's thresholds out anew. */
  readonly shuffle?: boolean;
  /** Drawn if absent; the setup's spec then holds it. A medium from a file uses it only with `shuffle`. */
  readonly seed?: number;
  /** The path of a bond list or a Statoil set, or the network itself. */
  readonly network?: string | NetworkData;
  /** For a bond list. */
  readonly inlets?: SiteIds;
  readonly outlets?: SiteIds;
  readonly model?: Model;
  readonly trapping?: Trapping;
  readonly until?: Until;
}

/** Checks a description, and reads the files that it names. */
export async function loadSetup(options: RunOptions): Promise<Setup> {
  const { network, inlets, outlets, ...given } = options;
  const fields = { ...given, seed: given.seed ?? drawSeed() };
  if (typeof network !== 'string' && (inlets !== undefined || outlets !== undefined)) {
    throw new InputError('inlets and outlets go only with a network that is read from a bond list');
  }
  if (network === undefined) return createSetup(fields);
  if (typeof network !== 'string') {
    if (!isRecord(network)) throw new InputError("network must be a path, or a network's data");
    return createSetup(fields, network);
  }

  // A wrong setting is refused before a large file is read.
  const { trapping, until } = parseSpec(fields, 'network');
  const { readNetwork } = await import('./read-network.js');
  const data = await readNetwork(network, inlets, outlets);
  if (data.outlets.length === 0 && (trapping !== 'none' || until === 'breakthrough')) {
    const [need, otherwise] =
      trapping === 'none' ? ['breakthrough', '--until exhausted'] : ['trapping', '--trapping none'];
    throw new InputError(
      `${need} needs an outlet, and the network has none: give --outlets, or ${otherwise}`,
    );
  }
  return createSetup(fields, data);
}

/** Reads a JSON spec. Paths inside it are relative to the file. `loadSetup` checks its values. */
export async function readSpecFile(path: string): Promise<RunOptions> {
  const [{ readInput }, { parseSpecFile, SPEC_FILE_BYTES }] = await Promise.all([
    import('./read-input.js'),
    import('../input/spec-file.js'),
  ]);
  const settings = parseSpecFile({ name: path, bytes: await readInput(path, SPEC_FILE_BYTES) });
  // A pipe has no folder of its own.
  const folder = /^\/dev\/(stdin$|fd\/)/.test(path) ? '.' : dirname(path);
  const locate = (inner: string) => (inner === '' || isAbsolute(inner) ? inner : join(folder, inner));
  if (typeof settings.network === 'string') settings.network = locate(settings.network);
  for (const key of ['inlets', 'outlets']) {
    const ids = settings[key];
    if (typeof ids === 'string' && ids.startsWith('@')) settings[key] = `@${locate(ids.slice(1))}`;
  }
  return settings;
}

function drawSeed(): number {
  return crypto.getRandomValues(new Uint32Array(1))[0];
}
