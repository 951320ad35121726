import { InputError } from '../errors.js';
import type { Network } from '../medium/network.js';
import type { IdColumn, NetworkData } from '../medium/network-data.js';
import { bytesOf } from './bytes.js';

/** A network's columns by the names that the log gives them, in the order written. */
export function encodeNetwork(network: Network): Map<string, Uint8Array> {
  const { from, to, thresholds, positions, volumes, siteIds, bondIds } = network.data;
  const columns = new Map([
    ['from', bytesOf(Int32Array.from(from))],
    ['to', bytesOf(Int32Array.from(to))],
    ['thresholds', bytesOf(Float64Array.from(thresholds))],
    ['inlets', bytesOf(network.inlets())],
    ['outlets', bytesOf(network.outlets())],
  ]);
  if (positions) columns.set('positions', bytesOf(Float64Array.from(positions)));
  if (volumes) columns.set('volumes', bytesOf(Float64Array.from(volumes)));
  if (siteIds) columns.set(...encodeIds('site', siteIds));
  if (bondIds) columns.set(...encodeIds('bond', bondIds));
  return columns;
}

function encodeIds(owner: string, ids: IdColumn): [string, Uint8Array] {
  if (ids instanceof Float64Array) return [`${owner}Numbers`, bytesOf(ids)];
  return [`${owner}Names`, new TextEncoder().encode(JSON.stringify(ids))];
}

/** Each column must fill a buffer of its own, so that it is aligned. */
export function decodeNetwork(siteCount: number, columns: ReadonlyMap<string, Uint8Array>): NetworkData {
  const buffer = (name: string, width: number) => {
    const bytes = columns.get(name) ?? new Uint8Array(0);
    if (bytes.length % width !== 0) throw new InputError(`the column "${name}" is cut short`);
    return bytes.buffer;
  };
  const integers = (name: string) => new Int32Array(buffer(name, 4));
  const numbers = (name: string) => (columns.has(name) ? new Float64Array(buffer(name, 8)) : undefined);
  const ids = (owner: string) => numbers(`${owner}Numbers`) ?? decodeNames(columns.get(`${owner}Names`));
  return {
    siteCount,
    from: integers('from'),
    to: integers('to'),
    thresholds: numbers('thresholds') ?? new Float64Array(0),
    inlets: integers('inlets'),
    outlets: integers('outlets'),
    positions: numbers('positions'),
    volumes: numbers('volumes'),
    siteIds: ids('site'),
    bondIds: ids('bond'),
  };
}

function decodeNames(bytes: Uint8Array | undefined): string[] | undefined {
  if (!bytes) return undefined;
  const names: unknown = JSON.parse(new TextDecoder().decode(bytes));
  if (!Array.isArray(names)) throw new InputError('a column of names is not a list');
  return names;
}
