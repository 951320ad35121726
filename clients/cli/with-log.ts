import { openLog } from '../../core/files/open-log.js';
import type { Log } from '../../core/log/log.js';
import { warn } from './output.js';

export const LOG_ARGUMENT = 'a log file';

/** Opens a command's LOG for the length of `work`, and warns if the reading ran into an unfinished end. */
export async function withLog<Result>(
  location: string,
  work: (log: Log) => Promise<Result>,
): Promise<Result> {
  const log = await openLog(location);
  try {
    const result = await work(log);
    if (log.complete === false) warn(`${location} is unfinished: this covers the steps written so far`);
    return result;
  } finally {
    await log.close();
  }
}
