import { InputError, printable, quote } from '../errors.js';
import { IntList } from '../int-list.js';
import { LIMITS } from '../limits.js';
import type { NetworkData } from '../medium/network-data.js';
import type { Column } from './header.js';
import { IdIndex, UNPAGED_IDS } from './id-index.js';
import { findSites, type IdList } from './id-list.js';
import { Table } from './table.js';
import { errorAt, type NamedBytes } from './text.js';

const endNames = (end: number) => ['site', 'pore', 'node'].map((kind) => `${kind}${end}`);

const COLUMNS: readonly Column[] = [
  { names: ['from', 'source', 'src', 'fromid', 'fromnode', 'u', ...endNames(1)] },
  { names: ['to', 'target', 'dst', 'destination', 'toid', 'tonode', 'v', ...endNames(2)] },
  { names: ['threshold', 'weight', 'entrypressure', 'capillarypressure', 'pressure', 'pc'], numeric: true },
  { names: ['id', 'bond', 'bondid', 'throat', 'throatid', 'edge', 'edgeid'], optional: true },
];

/** Reads a table of bonds. Sites are indexed in order of appearance. */
export function parseBondList(file: NamedBytes, inlets: IdList | undefined, outlets?: IdList): NetworkData {
  const table = new Table(file, COLUMNS);
  const [fromField, toField, thresholdField, idField] = table.fields;
  const [sites, bonds] = [new IdIndex(), new IdIndex()];
  const [from, to, siteLines, bondLines] = [new IntList(), new IntList(), new IntList(), new IntList()];
  const thresholds: number[] = [];

  const addId = (index: IdIndex, lines: IntList, column: string, id: string) => {
    if (id === '') throw table.error(`${column} is empty`);
    if (id.length > LIMITS.idCharacters) {
      throw table.error(`${column} ${quote(id)} is longer than ${LIMITS.idCharacters} characters`);
    }
    if (index.isFull) throw table.error(`the limit is ${UNPAGED_IDS} ids that are text or large numbers`);
    lines.push(table.line);
    return index.add(id);
  };
  const siteOf = (column: string, id: string) => {
    const known = sites.find(id);
    if (known >= 0) return known;
    if (sites.ids.length === LIMITS.networkSites)
      throw table.error(`the limit is ${LIMITS.networkSites} sites`);
    return addId(sites, siteLines, column, id);
  };

  for (let row = table.next(); row; row = table.next()) {
    if (from.length === LIMITS.networkBonds) throw table.error(`the limit is ${LIMITS.networkBonds} bonds`);
    from.push(siteOf('from', row[fromField]));
    to.push(siteOf('to', row[toField]));
    thresholds.push(table.numbers.finite('threshold', row[thresholdField]));
    if (idField < 0) continue;
    const earlier = bonds.find(row[idField]);
    if (earlier >= 0) {
      throw table.error(
        `bond id ${quote(row[idField])} is already used on line ${bondLines.values[earlier]}`,
      );
    }
    addId(bonds, bondLines, 'id', row[idField]);
  }
  checkSpellings(file.name, sites, siteLines);

  const inletSites = findSites('inlet', inlets ?? [], sites, file.name);
  if (inletSites.length === 0) {
    throw new InputError(
      `${printable(file.name)} needs inlets: give their site ids as --inlets a,b,c or @file`,
    );
  }
  return {
    siteCount: sites.ids.length,
    from: from.view().slice(),
    to: to.view().slice(),
    thresholds: new Float64Array(thresholds),
    inlets: inletSites,
    outlets: findSites('outlet', outlets ?? [], sites, file.name),
    siteIds: sites.column(),
    // Ids that only count the rows say nothing, so the network is the same without them.
    ...(bonds.ids.every((id, bond) => id === bond + 1) ? {} : { bondIds: bonds.column() }),
  };
}

/** Data frames turn a column of ids into 1.0, 2.0 …, which would split each site in two. */
function checkSpellings(name: string, sites: IdIndex, lines: IntList): void {
  sites.ids.forEach((id, site) => {
    const whole = typeof id === 'string' ? /^(-?\d+)[.,]0+$/.exec(id)?.[1] : undefined;
    if (whole === undefined || sites.find(whole) < 0) return;
    const cause = `sites ${quote(id)} and ${quote(whole)} may be one site; spell each id in one way`;
    throw errorAt(name, lines.values[site], cause);
  });
}
