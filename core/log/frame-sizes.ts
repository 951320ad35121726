const SMALLEST_FRAME = 32;
export const LARGEST_FRAME = 16384;

/**
 * Frames start small and grow with the run, so that a slow run can be watched from its first steps. The
 * sizes depend on the step alone, so that the bytes do not depend on the pace.
 */
export function eventsInFrameAfter(steps: number): number {
  const powerOfTwo = 2 ** (31 - Math.clz32(steps >> 5));
  return Math.min(LARGEST_FRAME, Math.max(SMALLEST_FRAME, powerOfTwo));
}
