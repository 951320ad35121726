import type { FileHandle } from 'node:fs/promises';
import { deferFailure } from '../defer-failure.js';
import type { Recording, RecordResult } from '../log/recording.js';

export interface RecordControls {
  /** Stops at the next frame. The log is then whole, and can be resumed. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: { readonly steps: number; readonly bytes: number }) => void;
  /** Hears of what is safely on disk. With it, the log is synced as often as the disk allows. */
  readonly onSynced?: (synced: RecordResult) => void;
  /** Awaited before each frame is written, with its number of steps, so that a run can be slowed. */
  readonly pace?: (steps: number) => Promise<void>;
}

const SYNC_INTERVAL_MS = 1000;

export async function writeAll(handle: FileHandle, bytes: Uint8Array, offset: number): Promise<void> {
  for (let written = 0; written < bytes.length; ) {
    written += (await handle.write(bytes, written, bytes.length - written, offset + written)).bytesWritten;
  }
}

/**
 * Writes the recording's remaining frames, until the signal fires, and syncs. Each write runs while the next
 * frame grows. Returns what the log then holds.
 */
export async function appendFrames(
  handle: FileHandle,
  recording: Recording,
  { signal, onProgress, onSynced, pace }: RecordControls,
): Promise<RecordResult> {
  const syncer = new Syncer(handle, onSynced);
  let written = recording.result();
  let writing = Promise.resolve();
  syncer.offer(written);
  try {
    for (let frame = recording.nextFrame(); frame; frame = recording.nextFrame()) {
      const result = recording.result();
      await writing;
      await pace?.(result.steps - written.steps);
      if (signal?.aborted) break;
      writing = deferFailure(writeAll(handle, frame, written.bytes).then(() => syncer.offer(result)));
      written = result;
      onProgress?.(result);
    }
    await writing;
  } finally {
    await writing.catch(() => {});
    await syncer.settle();
  }
  await handle.datasync();
  onSynced?.(written);
  return written;
}

/** Syncs in the background, one call at a time. After a failure nothing more counts as synced. */
class Syncer {
  private waiting: RecordResult | null = null;
  private running: Promise<void> | null = null;
  private failure: { readonly error: unknown } | null = null;
  private dueAt = performance.now() + SYNC_INTERVAL_MS;

  constructor(
    private readonly handle: FileHandle,
    private readonly onSynced: RecordControls['onSynced'],
  ) {}

  offer(written: RecordResult): void {
    if (this.failure) throw this.failure.error;
    if (!this.onSynced && performance.now() < this.dueAt) return;
    this.dueAt = performance.now() + SYNC_INTERVAL_MS;
    this.waiting = written;
    this.running ??= this.syncWaiting();
  }

  async settle(): Promise<void> {
    await this.running;
    if (this.failure) throw this.failure.error;
  }

  private async syncWaiting(): Promise<void> {
    try {
      for (let covered = this.waiting; covered; covered = this.waiting) {
        this.waiting = null;
        await this.handle.datasync();
        this.onSynced?.(covered);
      }
    } catch (error) {
      this.failure = { error };
    }
    this.running = null;
  }
}
