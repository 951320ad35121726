import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../errors.js';
import { buildNetwork } from '../input/build-network.js';
import type { IdList } from '../input/id-list.js';
import { STATOIL_PARTS, statoilName } from '../input/statoil-names.js';
import type { NamedBytes } from '../input/text.js';
import type { NetworkData } from '../medium/network-data.js';
import { readInput } from './read-input.js';

/** Site ids: a list, `a,b,c`, or `@file`. */
export type SiteIds = string | number | readonly (string | number)[];

/** Reads a bond list, or a Statoil set given by its prefix or by any one of its files. */
export async function readNetwork(path: string, inlets?: SiteIds, outlets?: SiteIds): Promise<NetworkData> {
  const files: NamedBytes[] = [];
  for (const name of await networkPaths(path)) files.push({ name, bytes: await readInput(name) });
  return buildNetwork(files, { inlets: await readIds(inlets), outlets: await readIds(outlets) });
}

async function networkPaths(path: string): Promise<string[]> {
  const named = statoilName(basename(path));
  const stats = await stat(path).catch(() => null);
  if (!named && stats && !stats.isDirectory()) return [path];

  const prefix = named?.prefix ?? basename(path).replace(/_$/, '');
  const folder = dirname(path);
  const siblings = await readdir(folder).catch((): string[] => []);
  const wanted = STATOIL_PARTS.map((part) =>
    part === named?.part ? basename(path) : `${prefix}_${part}.dat`,
  );
  // Sets that came by way of Windows mix their letter case.
  const found = wanted.map((name) =>
    siblings.includes(name) ? name : siblings.find((other) => other.toLowerCase() === name.toLowerCase()),
  );
  if (!stats?.isFile() && !found.some(Boolean)) return [path];
  return wanted.map((name, part) => join(folder, found[part] ?? name));
}

async function readIds(ids: SiteIds | undefined): Promise<IdList | undefined> {
  if (typeof ids === 'number') return [ids];
  if (ids === undefined || Array.isArray(ids)) return ids;
  if (typeof ids !== 'string')
    throw new InputError('inlets and outlets must be a list of ids, a,b,c or @file');
  return ids.startsWith('@') ? { name: ids.slice(1), bytes: await readInput(ids.slice(1)) } : ids;
}
