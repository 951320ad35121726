import { bitAt } from './bits';
import { columnOf, isInner, isOutlet, siteCount, width } from './lattice';
import { addSpan, closeStep, startRuns } from './run-list';
import { SpanFlood } from './span-flood';

// The plane helps twice. The ring of eight sites around the invaded one shows whether the defender split at
// all. And since the cluster is in one piece, separate arcs of the ring lie in separate regions, which are
// flooded in turn until it is plain which of them drain.

// Places in the ring go anticlockwise from the east. The even ones are the site's neighbours.
const RING_COLUMNS = memory.data<i8>([1, 1, 0, -1, -1, -1, 0, 1]);
const RING_ROWS = memory.data<i8>([0, 1, 1, 1, 0, -1, -1, -1]);

const MOST_ARCS = 3;
const floods = memory.data(4 * MOST_ARCS, 4);
let closed: usize = 0;

function floodAt(index: i32): SpanFlood {
  return changetype<SpanFlood>(load<usize>(index << 2, floods));
}

export function startTrapping(closedBits: usize): void {
  closed = closedBits;
  startRuns();
  for (let index = 0; index < MOST_ARCS; index++) {
    store<usize>(index << 2, changetype<usize>(SpanFlood.create(closed)), floods);
  }
}

/** Traps what invading `site` cut off, and returns how many sites that is. */
export function trapAround(site: i32, step: i32): i32 {
  const inner = isInner(site);
  const open = ~(inner ? inline.always(innerRing(site)) : edgeRing(site)) & 0xff;
  // A neighbour starts an arc unless both places before it are open too.
  const twice = open * 0x101;
  const starts = open & ~((twice >> 7) & (twice >> 6)) & 0x55;
  const wasOutlet = !inner && isOutlet(site);
  if ((starts & (starts - 1)) === 0 && !wasOutlet) return 0;
  return trapEnclosed(floodInTurn(site, starts, wasOutlet), step);
}

function innerRing(site: i32): i32 {
  const above = site + width;
  const below = site - width;
  return (
    bitAt(closed, site + 1) |
    (bitAt(closed, above + 1) << 1) |
    (bitAt(closed, above) << 2) |
    (bitAt(closed, above - 1) << 3) |
    (bitAt(closed, site - 1) << 4) |
    (bitAt(closed, below - 1) << 5) |
    (bitAt(closed, below) << 6) |
    (bitAt(closed, below + 1) << 7)
  );
}

/** What lies outside the lattice counts as closed. */
function edgeRing(site: i32): i32 {
  let ring = 0;
  for (let place = 0; place < 8; place++) {
    const near = siteAt(site, place);
    const column = columnOf(site) + <i32>load<i8>(place, RING_COLUMNS);
    const isInside = column >= 0 && column < width && near >= 0 && near < siteCount;
    ring |= (isInside ? bitAt(closed, near) : 1) << place;
  }
  return ring;
}

function siteAt(site: i32, place: i32): i32 {
  return site + <i32>load<i8>(place, RING_COLUMNS) + <i32>load<i8>(place, RING_ROWS) * width;
}

/** Returns how many floods were used. */
function floodInTurn(site: i32, starts: i32, wasOutlet: bool): i32 {
  let used = 0;
  // Unless the site was an outlet itself, one of the regions holds its former way out.
  let mustDrain = !wasOutlet;
  let growing = 0;
  for (let left = starts; left !== 0; left &= left - 1) {
    const flood = floodAt(used++);
    flood.start(siteAt(site, ctz(left)));
    if (flood.drains) mustDrain = false;
    else growing++;
  }
  for (let turn = 0; growing > <i32>mustDrain; turn = select(turn + 1, 0, turn + 1 < used)) {
    const flood = floodAt(turn);
    if (!flood.isGrowing) continue;
    flood.spread();
    if (flood.drains) mustDrain = false;
    if (!flood.isGrowing) growing--;
  }
  return used;
}

function trapEnclosed(used: i32, step: i32): i32 {
  for (let index = 0; index < used; index++) {
    const flood = floodAt(index);
    const spans = flood.spans;
    if (!flood.isEnclosed) flood.reopen();
    else for (let span = 0; span < spans.length; span += 3) addSpan(spans.at(span), spans.at(span + 1));
  }
  return closeStep(step);
}
