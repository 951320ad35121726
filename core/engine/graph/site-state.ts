export const FREE = 0;
export const INVADED = 1;
export const TRAPPED = 2;
/** Found to be cut off during this step, and not yet written to the event. */
export const CUT_OFF = 3;
