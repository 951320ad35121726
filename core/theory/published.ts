import type { LimitFit, OrderValue } from './extrapolation.js';

// From Gabrielli, Cafiero and Caldarelli, arXiv cond-mat/9807372. None enters a result for our own series.

/** The most by which rounding to three decimals moves a value. */
export const PAPER_ROUNDING = 0.0005;
const FIRST_ORDER = 2;

/** Rounding errors spread evenly, so their standard deviation is the greatest one over √3. */
const rounded = (values: readonly number[]): OrderValue[] =>
  values.map((value, at) => ({ n: FIRST_ORDER + at, value, error: PAPER_ROUNDING / Math.sqrt(3) }));

/** The paper's d(n), its limit and the form that it names for the fit, by trapping. */
export const PAPER_SERIES = {
  none: { values: rounded([0.453, 0.576, 0.632, 0.657, 0.671, 0.679]), limit: 0.702, form: 'power' },
  site: { values: rounded([0.453, 0.576, 0.622, 0.641, 0.651, 0.657]), limit: 0.664, form: 'stretched' },
} as const;

export const PAPER_FIXED_POINT = { c1: 0.249, c2: 0.628 } as const;
export const PAPER_WALL_EXPONENT = { noVoid: 0.648, singleStep: 0.412, tau: 1.55 } as const;

/** Whether the rounding of a printed row and of its printed limit can explain the gap to a fit of that row. */
export function isWithinRounding({ limit, sensitivity }: LimitFit, printedLimit: number): boolean {
  return Math.abs(limit - printedLimit) <= PAPER_ROUNDING * (1 + sensitivity);
}
