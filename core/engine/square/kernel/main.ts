// The square lattice's hot loop, in AssemblyScript. ../square-growth.ts drives it, and explains it.

import { bitAt, bytesForBits, setBit } from './bits';
import { isOutlet, setLattice, siteCount, width } from './lattice';
import { allocate, CHUNK } from './memory';
import { offerBonds, startPerimeter } from './perimeter';
import { isEmpty, pop } from './queue';
import { runs } from './run-list';
import { startTrapping, trapAround } from './trapping';

export { CHUNK, isEmpty };

export const bonds = allocate(4 * CHUNK);
export const sites = allocate(4 * CHUNK);
export const births = allocate(4 * CHUNK);
export const trapped = allocate(4 * CHUNK);
export const thresholds = allocate(8 * CHUNK);

/** A bit for each invaded or trapped site. */
let closed: usize = 0;
/** A bit for each site that the current rescan has passed. */
let rescanned: usize = 0;
let traps = false;
let floor: u32 = 0;
let ceiling: u32 = 0;

export function start(
  columns: i32,
  rows: i32,
  drainsOnAllSides: bool,
  firstKey: i32,
  secondKey: i32,
  siteTrapping: bool,
): void {
  setLattice(columns, rows, drainsOnAllSides);
  startPerimeter(firstKey, secondKey);
  closed = allocate(bytesForBits(siteCount));
  rescanned = allocate(bytesForBits(siteCount));
  traps = siteTrapping;
  startTrapping(closed);
}

/** Moves the ceiling up, and queues the inlets' bonds that it uncovers. `rescan` does the later ones. */
export function raiseCeiling(word: u32, firstInlet: i32, inletCount: i32): void {
  if (ceiling > 0) {
    floor = ceiling + 1;
    memory.fill(rescanned, 0, bytesForBits(siteCount));
  }
  ceiling = word;
  const end = firstInlet + inletCount;
  for (let site = firstInlet; site < end; site++) {
    setBit(closed, site);
    setBit(rescanned, site);
  }
  for (let site = firstInlet; site < end; site++) offerBonds(rescanned, site, 0, floor, ceiling);
}

/** Goes through earlier steps again, whose sites the caller has put in the site column. */
export function rescan(firstStep: i32, count: i32): void {
  for (let index = 0; index < count; index++) {
    const site = load<i32>(sites + (index << 2));
    if (site < 0) continue;
    setBit(rescanned, site);
    offerBonds(rescanned, site, firstStep + index, floor, ceiling);
  }
}

/** Takes up to `limit` steps. It stops early when the queue is empty, or after an outlet if asked to. */
export function grow(firstStep: i32, limit: i32, stopsAtOutlet: bool): i32 {
  let count = 0;
  while (count < limit && !isEmpty()) {
    const entry = pop();
    const item = entry.item;
    const bond = item >> 1;
    const site = (bond >> 1) + ((1 + ((width - 1) & -(bond & 1))) & ((item & 1) - 1));
    const slot = count << 2;
    store<i32>(bonds + slot, bond);
    store<i32>(births + slot, entry.birth);
    store<f64>(thresholds + 2 * slot, <f64>entry.word / 4294967296.0);
    if (bitAt(closed, site)) {
      // Without trapping, a bond that closes a loop is a step too.
      store<i32>(sites + slot, -1);
      count += <i32>!traps;
      continue;
    }
    const step = firstStep + count++;
    store<i32>(sites + slot, site);
    setBit(closed, site);
    if (traps) store<i32>(trapped + slot, trapAround(site, step));
    inline.always(offerBonds(closed, site, step, 0, ceiling));
    if (stopsAtOutlet && isOutlet(site)) break;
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
