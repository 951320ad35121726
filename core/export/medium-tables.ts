import { watchBatches } from '../analysis/watch-batches.js';
import { forEachTrappedSite } from '../events/batch.js';
import type { RunSource } from '../events/run-source.js';
import { NONE } from '../medium/medium.js';
import { type Field, idType, type Table, tableOf } from './table.js';
import type { TableOptions } from './table-options.js';

const CHUNK_ROWS = 8192;
const AXES = ['x', 'y', 'z'];

interface Indices {
  readonly count: number;
  readonly index: Int32Array;
}

/** The step at which something befell each site or bond. Stored plus 1, so that untouched pages cost nothing. */
class StepMarks {
  private readonly marks: Int32Array;

  constructor(length: number) {
    this.marks = new Int32Array(length);
  }

  readonly set = (index: number, step: number): void => {
    this.marks[index] = step + 1;
  };

  setColumn(indices: Int32Array, firstStep: number): void {
    for (let at = 0; at < indices.length; at++)
      if (indices[at] !== NONE) this.set(indices[at], firstStep + at);
  }

  get(index: number): number | null {
    return this.marks[index] === 0 ? null : this.marks[index] - 1;
  }
}

export async function sitesTable(source: RunSource, options: TableOptions): Promise<Table> {
  const { medium, trappedAtStart } = source.header;
  const invaded = new StepMarks(medium.siteCount);
  const trapped = new StepMarks(medium.siteCount);
  for (const site of medium.inlets()) invaded.set(site, 0);
  forEachTrappedSite(trappedAtStart, trapped.set);
  for await (const batch of watchBatches(source, options)) {
    invaded.setColumn(batch.site, batch.firstStep);
    forEachTrappedSite(batch.trappedRuns, trapped.set);
  }
  const fields: Field<Indices>[] = [
    { name: 'id', type: idType(medium.siteId(0)), cell: ({ index }, row) => medium.siteId(index[row]) },
    { name: 'inlet', type: 'integer', cell: ({ index }, row) => +medium.isInlet(index[row]) },
    { name: 'outlet', type: 'integer', cell: ({ index }, row) => +medium.isOutlet(index[row]) },
    { name: 'invaded_at', type: 'integer', cell: ({ index }, row) => invaded.get(index[row]) },
    { name: 'trapped_at', type: 'integer', cell: ({ index }, row) => trapped.get(index[row]) },
  ];
  AXES.slice(0, medium.dimensions).forEach((name, axis) => {
    fields.push({ name, type: 'number', cell: ({ index }, row) => medium.coordinate(index[row], axis) });
  });
  if (medium.hasVolumes) {
    fields.push({ name: 'volume', type: 'number', cell: ({ index }, row) => medium.volume(index[row]) });
  }
  return tableOf(
    indicesBelow(medium.siteCount, () => true),
    fields,
  );
}

export async function bondsTable(source: RunSource, options: TableOptions): Promise<Table> {
  const { medium } = source.header;
  const invaded = new StepMarks(medium.bondSlots);
  for await (const batch of watchBatches(source, options)) invaded.setColumn(batch.bond, batch.firstStep);
  const joinsInlets = (bond: number) => {
    const from = medium.from(bond);
    const to = medium.to(bond);
    return from !== to && medium.isInlet(from) && medium.isInlet(to);
  };
  const siteType = idType(medium.siteId(0));
  return tableOf(
    indicesBelow(medium.bondSlots, (bond) => medium.hasBond(bond)),
    [
      { name: 'id', type: idType(medium.bondId(0)), cell: ({ index }, row) => medium.bondId(index[row]) },
      { name: 'from', type: siteType, cell: ({ index }, row) => medium.siteId(medium.from(index[row])) },
      { name: 'to', type: siteType, cell: ({ index }, row) => medium.siteId(medium.to(index[row])) },
      { name: 'threshold', type: 'number', cell: ({ index }, row) => medium.threshold(index[row]) },
      {
        name: 'invaded_at',
        type: 'integer',
        cell: ({ index }, row) => (joinsInlets(index[row]) ? 0 : invaded.get(index[row])),
      },
    ],
  );
}

function* indicesBelow(end: number, exists: (index: number) => boolean): Generator<Indices> {
  const index = new Int32Array(CHUNK_ROWS);
  for (let next = 0; next < end; ) {
    let count = 0;
    for (; next < end && count < CHUNK_ROWS; next++) if (exists(next)) index[count++] = next;
    if (count > 0) yield { count, index };
  }
}
