import type { Parameter } from './parameters.js';

const MAX_SERIES_POINTS = 100_000;

/** Results are sent to browsers often, so a series has a bound. */
export const POINTS_PARAMETER: Parameter = {
  type: 'integer',
  default: 500,
  min: 4,
  max: MAX_SERIES_POINTS,
  description: 'the most points in the curve',
};
