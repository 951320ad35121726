import fc from 'fast-check';
import { expect, test } from 'vitest';
import { extrapolate, fittedValue } from '../../../core/theory/extrapolation.js';
import { isWithinRounding, PAPER_SERIES } from '../../../core/theory/published.js';

const series = (term, count = 9) =>
  Array.from({ length: count }, (_, at) => ({ n: at + 2, value: term(at + 2) }));
const between = (min, max) => fc.double({ min, max, noNaN: true });
const power = (n, b) => n ** -b;
const stretched = (n, alpha) => Math.exp(-(n ** alpha)) / n;

test.each([
  ['power', power, between(0.2, 4)],
  ['stretched', stretched, fc.constant(0.66)],
  ['stretched-free', stretched, between(0.1, 1.2)],
])('the %s form finds a known limit', (form, shape, exponents) => {
  fc.assert(
    fc.property(between(-1, 1), between(0.2, 3), exponents, (limit, amplitude, exponent) => {
      const term = (n) => limit - amplitude * shape(n, exponent);
      const fit = extrapolate(series(term), form);
      expect(fit.limit).toBeCloseTo(limit, 7);
      expect(fit.exponent).toBeCloseTo(exponent, 6);
      expect(fit.amplitude).toBeCloseTo(amplitude, 5);
      expect(fittedValue(fit, 50)).toBeCloseTo(term(50), 7);
      expect(fit.error).toBeLessThan(1e-6);
    }),
    { numRuns: 20 },
  );
});

test.each([
  ['power', (n) => 0.7 - 1 / n],
  ['stretched', (n) => 0.7 - stretched(n, 0.66)],
  ['stretched-free', (n) => 0.7 - stretched(n, 0.4)],
])("the %s form's errors are the limit's answer to each value", (form, term) => {
  const error = 1e-6;
  const values = series(term).map((each) => ({ ...each, error }));
  const shifts = values.map((each, at) => {
    const moved = values.with(at, { ...each, value: each.value + error });
    return Math.abs(extrapolate(moved, form).limit - 0.7) / error;
  });
  const fit = extrapolate(values, form);
  expect(fit.statisticalError / error).toBeCloseTo(Math.hypot(...shifts), 2);
  expect(fit.sensitivity).toBeCloseTo(
    shifts.reduce((a, b) => a + b),
    2,
  );
});

test('a correction to the form shows in the spread, and later windows come closer', () => {
  const fit = extrapolate(
    series((n) => 0.7 - 1 / n - 1 / n ** 2),
    'power',
  );
  const misses = fit.windows.map(({ limit }) => Math.abs(limit - 0.7));
  expect(fit.windows.map(({ from }) => from)).toEqual([2, 3, 4, 5, 6, 7]);
  expect(misses).toEqual(misses.toSorted((a, b) => b - a));
  expect(fit.windowSpread).toBeGreaterThan(misses[0] / 2);
});

test('a series that grows without bound, or is level, has no power-law limit', () => {
  for (const term of [Math.log, (n) => n, () => 0.5]) expect(extrapolate(series(term), 'power')).toBeNull();
});

test("the paper's row with trapping gives its limit by its formula", () => {
  const { values, form, limit } = PAPER_SERIES.site;
  const fit = extrapolate(values, form);
  expect(fit.limit.toFixed(3)).toBe(String(limit));
});

test("the paper's row without trapping gives its limit only without n = 2", () => {
  const { values, form, limit } = PAPER_SERIES.none;
  const isMet = (fit) => isWithinRounding(fit, limit);
  expect(extrapolate(values, form).windows.map(isMet)).toEqual([false, true, true]);
});

test('bad series are refused', () => {
  const good = series((n) => 1 / n);
  expect(() => extrapolate(good.slice(0, 3), 'power')).toThrow(/4 to 1000 values, not 3/);
  expect(() => extrapolate(good.toReversed(), 'power')).toThrow(/order of value 2/);
  expect(() => extrapolate(good.with(1, { n: 3, value: Number.NaN }), 'power')).toThrow(/value 2/);
  expect(() => extrapolate(good, 'cubic')).toThrow(/form must be/);
});
