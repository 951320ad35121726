const COUNTS = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 });

export const formatCount = (count: number): string => COUNTS.format(count);

/** Six significant digits, as the command prints them. */
export function formatNumber(value: number | null | undefined): string {
  if (value === null || value === undefined) return 'none';
  return Number.isInteger(value) ? formatCount(value) : String(Number(value.toPrecision(6)));
}
