import { Fraction } from '../rts/fraction.js';

/** Lets one formula serve both doubles and fractions. */
export interface Arithmetic<Scalar> {
  whole(value: number): Scalar;
  plus(first: Scalar, second: Scalar): Scalar;
  minus(first: Scalar, second: Scalar): Scalar;
  times(first: Scalar, second: Scalar): Scalar;
  over(first: Scalar, second: Scalar): Scalar;
}

export const DOUBLES: Arithmetic<number> = {
  whole: (value) => value,
  plus: (first, second) => first + second,
  minus: (first, second) => first - second,
  times: (first, second) => first * second,
  over: (first, second) => first / second,
};

export const FRACTIONS: Arithmetic<Fraction> = {
  whole: (value) => new Fraction(value),
  plus: (first, second) => first.plus(second),
  minus: (first, second) => first.minus(second),
  times: (first, second) => first.times(second),
  over: (first, second) => first.over(second),
};
