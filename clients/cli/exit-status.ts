export const EXIT = {
  success: 0,
  /** A damaged log, or a failed audit or comparison. */
  failedCheck: 1,
  badInput: 2,
  internalError: 70,
} as const;
