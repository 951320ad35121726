import type { IdColumn } from '../medium/network-data.js';

const CANONICAL = /^(0|-?[1-9]\d{0,15})$/;
const PAGE_BITS = 10;
const PAGED_IDS = 2 ** 27;
/** All that a Map holds. */
export const UNPAGED_IDS = 2 ** 24;

/** Numbers a file's ids in order of appearance. Small whole ids, the usual kind, are found without hashing. */
export class IdIndex {
  readonly ids: (number | string)[] = [];
  private readonly pages: (Int32Array | undefined)[] = new Array(PAGED_IDS >> PAGE_BITS);
  private readonly others = new Map<number | string, number>();

  get isFull(): boolean {
    return this.others.size === UNPAGED_IDS;
  }

  /** -1 for an unknown id. */
  find(text: string): number {
    const id = idOf(text);
    if (!isPaged(id)) return this.others.get(id) ?? -1;
    return (this.pages[id >> PAGE_BITS]?.[id % (1 << PAGE_BITS)] ?? 0) - 1;
  }

  add(text: string): number {
    const id = idOf(text);
    const index = this.ids.push(id) - 1;
    if (isPaged(id)) {
      const page = this.pages[id >> PAGE_BITS] ?? new Int32Array(1 << PAGE_BITS);
      this.pages[id >> PAGE_BITS] = page;
      page[id % (1 << PAGE_BITS)] = index + 1;
    } else {
      this.others.set(id, index);
    }
    return index;
  }

  column(): IdColumn {
    const { ids } = this;
    return ids.every((id) => typeof id === 'number') ? new Float64Array(ids) : ids.map(String);
  }
}

/** A number only if it prints back as the same text. */
function idOf(text: string): number | string {
  if (!CANONICAL.test(text)) return text;
  const number = Number(text);
  return Number.isSafeInteger(number) ? number : text;
}

function isPaged(id: number | string): id is number {
  return typeof id === 'number' && id >= 0 && id < PAGED_IDS;
}
