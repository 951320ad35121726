import { setTimeout as sleep } from 'node:timers/promises';

/** Time lost to a stall is made up for only this far, so that no burst follows. */
const SLACK_MS = 100;
const LONGEST_SLEEP_MS = 200;

/** Holds a flow of steps to a rate, which may change at any time. */
export class Pacer {
  private paidUntil = performance.now();

  constructor(public rate: number | null) {}

  /** Waits until `steps` more are due, or the signal fires. */
  async wait(steps: number, signal: AbortSignal): Promise<void> {
    this.paidUntil = Math.max(this.paidUntil, performance.now() - SLACK_MS);
    for (let owed = steps; this.rate !== null && owed > 0 && !signal.aborted; ) {
      const paid = Math.min(owed, (this.rate * LONGEST_SLEEP_MS) / 1000);
      owed -= paid;
      this.paidUntil += (1000 * paid) / this.rate;
      const delay = this.paidUntil - performance.now();
      if (delay > 0) await sleep(delay, undefined, { signal }).catch(() => {});
    }
  }
}
