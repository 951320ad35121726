// The square lattice's hot loop, in AssemblyScript. ../square-growth.ts drives it, and explains it.

import { enterAvalanche, reserveAvalanches, startAvalanches } from './avalanches';
import { bitAt, bytesForBits, setBit } from './bits';
import { firstOutlet, isOutlet, setLattice, siteCount, width } from './lattice';
import { allocate, freeAll } from './memory';
import { offerBonds, startPerimeter } from './perimeter';
import { isEmpty, pop, startQueue } from './queue';
import { runs } from './run-list';
import { startTrapping, trapAround } from './trapping';

/** The most steps in one call of `grow`, and so the length of each column. */
export const CHUNK: i32 = 4096;

const WORD_TO_UNIT = 1.0 / 4294967296.0;

export const bonds = memory.data(4 * CHUNK, 64);
export const sites = memory.data(4 * CHUNK, 64);
export const avalanches = memory.data(4 * CHUNK, 64);
export const trapped = memory.data(4 * CHUNK, 64);
export const thresholds = memory.data(8 * CHUNK, 64);

/** A bit for each invaded or trapped site. */
let closed: usize = 0;
let traps = false;

/** Forgets the last run, and sets up an empty lattice. */
export function start(columns: i32, rows: i32, drainsOnAllSides: bool, siteTrapping: bool): void {
  freeAll();
  setLattice(columns, rows, drainsOnAllSides);
  closed = allocate(bytesForBits(siteCount));
  traps = siteTrapping;
  memory.fill(trapped, 0, 4 * CHUNK);
  startQueue();
  startAvalanches();
  startTrapping(closed);
}

/** Step 0. */
export function invadeInlets(first: i32, count: i32, firstKey: i32, secondKey: i32, ceiling: u32): void {
  startPerimeter(firstKey, secondKey, ceiling);
  for (let site = first; site < first + count; site++) setBit(closed, site);
  for (let site = first; site < first + count; site++) offerBonds(closed, site, 0);
}

/** Takes up to `limit` steps. It stops early when the queue is empty, or after an outlet if asked to. */
export function grow(firstStep: i32, limit: i32, stopsAtOutlet: bool): i32 {
  reserveAvalanches(limit);
  const firstWatched = stopsAtOutlet ? firstOutlet() : siteCount;
  let count = 0;
  while (count < limit && !isEmpty()) {
    const entry = pop();
    const item = entry.item;
    const birth = entry.birth;
    const bond = item >> 1;
    const site = (bond >> 1) + ((1 + ((width - 1) & -(bond & 1))) & ((item & 1) - 1));
    const isClosed = bitAt(closed, site);
    // Without trapping, a bond that closes a loop is a step too.
    if (isClosed & <i32>traps) continue;
    const slot = count << 2;
    const step = firstStep + count++;
    store<i32>(bonds + slot, bond);
    store<i32>(sites + slot, site | -isClosed);
    store<f64>(thresholds + 2 * slot, <f64>entry.word * WORD_TO_UNIT);
    store<i32>(avalanches + slot, inline.always(enterAvalanche(step, birth)));
    if (isClosed) continue;
    setBit(closed, site);
    if (traps) store<i32>(trapped + slot, trapAround(site, step));
    inline.always(offerBonds(closed, site, step));
    if (site >= firstWatched && isOutlet(site)) break;
  }
  return count;
}

export function runsAddress(): usize {
  return runs.data;
}

/** Empties the list of trapped runs, and returns the length that it had. */
export function takeRuns(): i32 {
  const length = runs.length;
  runs.length = 0;
  return length;
}
