import { type RecordResult, resume } from '../../core/files/record.js';
import { Pacer } from '../pacer.js';
import type { Channel } from './task-types.js';

export type RecordOrder = 'stop' | { readonly rate: number | null };

/** Carries a log on from wherever it ends, and reports each time more of it is safely on disk. */
export async function record(
  { path, rate }: { path: string; rate: number | null },
  channel: Channel<RecordOrder, RecordResult>,
): Promise<RecordResult> {
  const stop = new AbortController();
  const pacer = new Pacer(rate);
  channel.onOrder((order) => {
    if (order === 'stop') stop.abort();
    else pacer.rate = order.rate;
  });
  const { signal } = stop;
  const outcome = await resume(path, {
    signal,
    onSynced: channel.report,
    pace: (steps) => pacer.wait(steps, signal),
  });
  const { resumedFrom, replacedBytes, repaired, ...result } = outcome;
  return result;
}
