import { open } from 'node:fs/promises';
import { InputError } from '../../core/errors.js';
import { fileError } from '../../core/files/file-errors.js';
import { loadSetup, type RunOptions } from '../../core/files/load-setup.js';
import { openLog } from '../../core/files/open-log.js';
import type { NamedBytes } from '../../core/input/text.js';
import { Log, type LogInfo } from '../../core/log/log.js';
import { Recording } from '../../core/log/recording.js';
import type { Medium } from '../../core/medium/medium.js';
import { Refusal } from '../refusal.js';

interface Destination {
  readonly path: string;
  readonly mostSites: number;
}

/** Checks a new run's description and files, and writes its log up to step 0. */
export async function prepare({
  spec,
  files,
  path,
  mostSites,
}: Destination & {
  spec: Readonly<Record<string, unknown>>;
  files: readonly NamedBytes[];
}): Promise<LogInfo> {
  const setup = await loadSetup(await withoutPaths(spec, files));
  checkSize(setup.medium, mostSites);
  const opening = new Recording(setup).opening();
  try {
    const handle = await open(path, 'wx');
    await handle.writeFile(opening);
    await handle.sync();
    await handle.close();
  } catch (error) {
    throw fileError('write', path, error);
  }
  return (await Log.open(opening)).info();
}

/** Checks a log's whole chain, and makes sure that it is on disk. */
export async function inspect({ path, mostSites }: Destination): Promise<LogInfo> {
  const log = await openLog(path);
  checkSize(log.header.medium, mostSites);
  const info = await log.info();
  await log.close();
  // A log that cannot be opened for writing has no writes of ours to sync.
  const handle = await open(path, 'r+').catch(() => null);
  await handle?.sync();
  await handle?.close();
  return info;
}

/** The options for `loadSetup`, with uploaded data wherever it would take the name of a file. */
async function withoutPaths(
  spec: Readonly<Record<string, unknown>>,
  files: readonly NamedBytes[],
): Promise<RunOptions> {
  const { network, grid, inlets, outlets, ...fields } = spec;
  if (network !== undefined || grid !== undefined) {
    throw new InputError('a request cannot name a file on the server: upload the medium');
  }
  if (files.length === 0) {
    if (inlets === undefined && outlets === undefined) return fields;
    throw new InputError('inlets and outlets go only with an uploaded bond list');
  }
  const { buildNetwork } = await import('../../core/input/build-network.js');
  return { ...fields, network: buildNetwork(files, { inlets: idsOf(inlets), outlets: idsOf(outlets) }) };
}

function idsOf(ids: unknown): string | string[] | undefined {
  if (ids === undefined) return undefined;
  return Array.isArray(ids) ? ids.map(String) : String(ids);
}

function checkSize({ siteCount }: Medium, mostSites: number): void {
  if (siteCount <= mostSites) return;
  throw new Refusal(
    413,
    `the medium has ${siteCount} sites, and this server's limit is ${mostSites} (--limit sites=N)`,
  );
}
