import { findForward, flipRange, startOfClear } from './bits';
import { columnOf, holdsOutlet, width } from './lattice';
import { allocate, List } from './memory';

/** Floods one open region a horizontal span at a time, closing the sites that it covers. */
@unmanaged
export class SpanFlood {
  closed: usize;
  /** Triples: a span's first site, the site after its last, and the first site of its row. */
  spans!: List;
  nextSpan: i32;
  /** Whether it has met an outlet, after which it spreads no more. */
  drains: bool;

  static create(closed: usize): SpanFlood {
    const flood = changetype<SpanFlood>(allocate(offsetof<SpanFlood>()));
    flood.closed = closed;
    flood.spans = List.create();
    return flood;
  }

  get isGrowing(): bool {
    return !this.drains && this.nextSpan < this.spans.length;
  }

  get isEnclosed(): bool {
    return !this.drains && this.nextSpan === this.spans.length;
  }

  start(site: i32): void {
    this.drains = false;
    this.spans.length = 0;
    this.nextSpan = 0;
    this.cover(site, site - columnOf(site));
  }

  /** Covers the open spans above and below the oldest span not yet looked at. */
  spread(): void {
    const first = this.spans.at(this.nextSpan);
    const end = this.spans.at(this.nextSpan + 1);
    const rowStart = this.spans.at(this.nextSpan + 2);
    this.nextSpan += 3;
    if (rowStart > 0) this.coverBetween(first - width, end - width, rowStart - width);
    // A span in the top row drains, so there is always a row above.
    this.coverBetween(first + width, end + width, rowStart + width);
  }

  reopen(): void {
    const spans = this.spans;
    for (let span = 0; span < spans.length; span += 3)
      flipRange(this.closed, spans.at(span), spans.at(span + 1));
  }

  private coverBetween(first: i32, end: i32, rowStart: i32): void {
    for (let site = first; site < end; ) {
      site = findForward(this.closed, 0, site, end);
      if (site < end) site = this.cover(site, rowStart);
    }
  }

  /** Covers the whole open span around a site, and returns its end. */
  private cover(site: i32, rowStart: i32): i32 {
    const first = startOfClear(this.closed, site, rowStart);
    const end = findForward(this.closed, 1, site, rowStart + width);
    flipRange(this.closed, first, end);
    const spans = this.spans;
    const span = spans.extend(3);
    spans.set(span, first);
    spans.set(span + 1, end);
    spans.set(span + 2, rowStart);
    if (holdsOutlet(first, end, rowStart)) this.drains = true;
    return end;
  }
}
