import { List } from './memory';

/** Trapped sites as (step, first site, length), in the form of core/events/batch.ts. */
export let runs = List.create();

/** The spans of the current step, as (end, first site): read as 64 bits, such a pair sorts by its site. */
let spans = List.create();

export function startRuns(): void {
  runs = List.create();
  spans = List.create();
}

export function addSpan(first: i32, end: i32): void {
  const span = spans.extend(2);
  spans.set(span, end);
  spans.set(span + 1, first);
}

/** Turns the spans added so far into the step's runs, and returns how many sites they hold. */
export function closeStep(step: i32): i32 {
  sortPairs(spans.data, spans.length >> 1);
  let total = 0;
  let previousEnd = -1;
  for (let span = 0; span < spans.length; span += 2) {
    const first = spans.at(span + 1);
    const length = spans.at(span) - first;
    // A span that ends its row may go on in the next.
    if (first === previousEnd) {
      runs.set(runs.length - 1, runs.at(runs.length - 1) + length);
    } else {
      const run = runs.extend(3);
      runs.set(run, step);
      runs.set(run + 1, first);
      runs.set(run + 2, length);
    }
    previousEnd = first + length;
    total += length;
  }
  spans.length = 0;
  return total;
}

/** Shell sort, which needs no memory and is insertion sort for the few spans of most regions. */
function sortPairs(data: usize, count: i32): void {
  let gap = 1;
  while (gap * 8 < count) gap = 3 * gap + 1;
  for (; gap > 0; gap /= 3) {
    for (let next = gap; next < count; next++) {
      const pair = load<u64>(data + (next << 3));
      let place = next;
      for (; place >= gap && load<u64>(data + ((place - gap) << 3)) > pair; place -= gap) {
        store<u64>(data + (place << 3), load<u64>(data + ((place - gap) << 3)));
      }
      store<u64>(data + (place << 3), pair);
    }
  }
}
