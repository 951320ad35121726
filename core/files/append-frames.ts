import type { FileHandle } from 'node:fs/promises';
import { deferFailure } from '../defer-failure.js';
import type { Recording } from '../log/recording.js';

export interface RecordProgress {
  readonly steps: number;
  readonly bytes: number;
}

export interface RecordControls {
  /** Stops at the next frame. The log is then whole, and can be resumed. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: RecordProgress) => void;
}

const SYNC_INTERVAL_MS = 1000;

export async function writeAll(handle: FileHandle, bytes: Uint8Array, offset: number): Promise<void> {
  for (let written = 0; written < bytes.length; ) {
    written += (await handle.write(bytes, written, bytes.length - written, offset + written)).bytesWritten;
  }
}

/**
 * Writes frames from `start` until they run out or the signal fires, and syncs. Each write runs while the
 * next frame grows. Returns the log's length, and whether its last frame is in it.
 */
export async function appendFrames(
  handle: FileHandle,
  recording: Recording,
  frames: Iterable<Uint8Array>,
  start: number,
  { signal, onProgress }: RecordControls,
): Promise<{ bytes: number; complete: boolean }> {
  let bytes = start;
  let writing: Promise<void> = Promise.resolve();
  let syncing: Promise<void> = Promise.resolve();
  let syncedAt = performance.now();
  let complete = true;
  try {
    for (const frame of frames) {
      await writing;
      if (performance.now() - syncedAt > SYNC_INTERVAL_MS) {
        await syncing;
        syncing = deferFailure(handle.datasync());
        syncedAt = performance.now();
      }
      writing = deferFailure(writeAll(handle, frame, bytes));
      bytes += frame.length;
      onProgress?.({ steps: recording.steps, bytes });
      if (signal?.aborted && recording.end === null) {
        complete = false;
        break;
      }
    }
  } finally {
    await Promise.allSettled([writing, syncing]);
  }
  await writing;
  await syncing;
  await handle.datasync();
  return { bytes, complete };
}
