/** Functions of x on [0, limit], and the numbers that their integrals give: all that RTS needs of either. */
export interface Calculus<Curve, Scalar> {
  /** The constant 1, which is also a fresh bond's density. */
  readonly one: Curve;
  multiply(first: Curve, second: Curve): Curve;
  divide(curve: Curve, divisor: Scalar): Curve;
  /** The integral from 0 to x. */
  integralUpTo(curve: Curve): Curve;
  /** One less that integral: for a density, the chance of lying above x. */
  survival(density: Curve): Curve;
  /** The integral from 0 to the limit. */
  integral(curve: Curve): Scalar;
  readonly unit: Scalar;
  times(first: Scalar, second: Scalar): Scalar;
}
