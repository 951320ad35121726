import { afterAll } from 'vitest';

/** How many times more cases are tried than under `npm test`. `npm run faults` raises it. */
export const EFFORT = Number(process.env.SEEP_FAULT_EFFORT ?? 1);
export const SEED = Number(process.env.SEEP_TEST_SEED ?? 1);
if (!(EFFORT >= 1)) throw new Error('SEEP_FAULT_EFFORT must be a number, 1 or more');

/** The number of cases to try, given the number for a brief run. */
export const scaled = (brief: number): number => Math.ceil(brief * EFFORT);

/** A time limit for one test, in milliseconds, that grows with the effort. */
export const PATIENCE = 60_000 + 10_000 * EFFORT;

const counts = new Map<string, number>();

/** Counts cases of one kind. The totals are printed when the test file ends. */
export function tried(what: string, count = 1): void {
  counts.set(what, (counts.get(what) ?? 0) + count);
}

afterAll(() => {
  for (const [what, count] of counts) process.stdout.write(`tried ${count} ${what} (seed ${SEED})\n`);
  counts.clear();
});
