import { formatCount } from './output.js';

const QUIET_START_MS = 300;
const REDRAW_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

/** Runs `work` with a line of progress on standard error, if that is a terminal and the work is long. */
export async function withProgress<Result>(
  label: string,
  work: (showStep: (step: number) => void) => Promise<Result>,
): Promise<Result> {
  if (!process.stderr.isTTY) return work(() => {});
  const startedAt = performance.now();
  let nextDrawAt = startedAt + QUIET_START_MS;
  let isShown = false;
  try {
    return await work((step) => {
      const now = performance.now();
      if (now < nextDrawAt) return;
      nextDrawAt = now + REDRAW_MS;
      isShown = true;
      process.stderr.write(
        `${CLEAR_LINE}${label}: step ${formatCount(step)}, ${((now - startedAt) / 1000).toFixed(1)} s`,
      );
    });
  } finally {
    if (isShown) process.stderr.write(CLEAR_LINE);
  }
}
