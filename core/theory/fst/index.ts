export {
  type ExactFstOrder,
  enumerateFst,
  enumerateFstExactly,
  GREATEST_ENUMERATED_ORDER,
  GREATEST_EXACT_ORDER,
} from './enumerate.js';
export type { FstOrder } from './fixed-point.js';
export { FST_TRAPPINGS, type FstOptions, READINGS, type Reading } from './options.js';
export {
  GREATEST_SAMPLED_ORDER,
  LEAST_SAMPLES,
  MOST_SAMPLES,
  type SampledFstOrder,
  type SampleOptions,
  sampleFst,
} from './sample.js';
