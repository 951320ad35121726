import { InputError } from '../../errors.js';
import type { Calculus } from './calculus.js';
import { Fraction, greatestCommonDivisor } from './fraction.js';

/** Whole coefficients, lowest power first, over one denominator. */
export interface Polynomial {
  readonly coefficients: readonly bigint[];
  readonly denominator: bigint;
}

/** The degree grows by a factor of the perimeter's size at each step, so this is reached after a few. */
export const GREATEST_EXACT_DEGREE = 4096;

/** Densities as polynomials with rational coefficients: no rounding at all. */
export function exactCalculus(limit = new Fraction(1)): Calculus<Polynomial, Fraction> {
  return {
    one: { coefficients: [1n], denominator: 1n },
    unit: new Fraction(1),
    times: (first, second) => first.times(second),
    multiply,
    divide: ({ coefficients, denominator }, divisor) =>
      reduce(
        coefficients.map((value) => value * divisor.denominator),
        denominator * divisor.numerator,
      ),
    integralUpTo,
    survival(density) {
      const { coefficients, denominator } = integralUpTo(density);
      return {
        coefficients: coefficients.map((value, power) => (power === 0 ? denominator : -value)),
        denominator,
      };
    },
    integral: (curve) => valueAt(integralUpTo(curve), limit),
  };
}

export function valueAt({ coefficients, denominator }: Polynomial, x: Fraction): Fraction {
  let sum = 0n;
  let scale = 1n;
  for (const value of coefficients.toReversed()) {
    scale *= x.denominator;
    sum = sum * x.numerator + value * scale;
  }
  return new Fraction(sum, denominator * scale);
}

function multiply(first: Polynomial, second: Polynomial): Polynomial {
  const degree = first.coefficients.length + second.coefficients.length - 2;
  if (degree > GREATEST_EXACT_DEGREE) {
    throw new InputError(
      `a density would have degree ${degree}, and the limit for exact arithmetic is ${GREATEST_EXACT_DEGREE}`,
    );
  }
  const coefficients: bigint[] = Array(degree + 1).fill(0n);
  for (const [power, value] of first.coefficients.entries()) {
    if (value === 0n) continue;
    for (const [other, factor] of second.coefficients.entries())
      coefficients[power + other] += value * factor;
  }
  return { coefficients, denominator: first.denominator * second.denominator };
}

function integralUpTo({ coefficients, denominator }: Polynomial): Polynomial {
  const powers = coefficients.map((_, power) => BigInt(power + 1));
  const common = powers.reduce(
    (multiple, power) => (multiple * power) / greatestCommonDivisor(multiple, power),
  );
  return reduce(
    [0n, ...coefficients.map((value, power) => value * (common / powers[power]))],
    denominator * common,
  );
}

function reduce(coefficients: readonly bigint[], denominator: bigint): Polynomial {
  const divisor = coefficients.reduce((common, value) => greatestCommonDivisor(value, common), denominator);
  return { coefficients: coefficients.map((value) => value / divisor), denominator: denominator / divisor };
}
