import { existsSync, linkSync, readFileSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { DamagedLogError } from '../../../core/errors.js';
import { openLog } from '../../../core/files/open-log.js';
import { record, resume } from '../../../core/files/record.js';
import { recordToBytes } from '../../../core/log/recording.js';
import { createSetup } from '../../../core/spec/setup.js';
import { bruteForceInvasion } from '../../support/brute-force.js';
import { splitFrames } from '../../support/frames.js';
import { exampleSetup } from '../../support/media.js';
import { forgeLog } from '../../support/runs.js';
import { scratchFolder } from '../../support/scratch.js';

const inScratch = scratchFolder();
const path = inScratch('run.seep');
const setup = createSetup({ size: '40x60', inlet: 'wall', trapping: 'site', seed: 11 });
const whole = Buffer.from(recordToBytes(setup));
const frames = splitFrames(whole);
const openingBytes = frames[2].offset;

const probe = await open(import.meta.filename);
const fileHandle = Object.getPrototypeOf(probe);
await probe.close();
afterEach(() => vi.restoreAllMocks());

const systemError = (code) => Object.assign(new Error(code), { code });

/** A disk that takes at most `chunk` bytes a write, and is full at `capacity`. */
function limitDisk(chunk, capacity) {
  const { write } = fileHandle;
  vi.spyOn(fileHandle, 'write').mockImplementation(async function (bytes, start, length, position) {
    if (position >= capacity) throw systemError('ENOSPC');
    return write.call(this, bytes, start, Math.min(length, chunk, capacity - position), position);
  });
}

describe('record', () => {
  it('reports what info later finds', async () => {
    const result = await record(setup, path, { force: true });
    const log = await openLog(path);
    expect(await log.info()).toMatchObject(result);
    await log.close();
    expect(readFileSync(path)).toEqual(whole);
  });

  it('overwrites only with force', async () => {
    writeFileSync(path, 'x'.repeat(50_000));
    await expect(record(setup, path)).rejects.toThrow(/already exists/);
    expect(readFileSync(path)).toHaveLength(50_000);
    await record(setup, path, { force: true });
    expect(readFileSync(path)).toEqual(whole);
  });

  it('keeps a second writer out, under any name', async () => {
    const link = inScratch('link.seep');
    const long = createSetup({ size: '900x900', seed: 1, until: 'exhausted' });
    const stop = new AbortController();
    let writing;
    await new Promise((onProgress) => {
      writing = record(long, path, { force: true, signal: stop.signal, onProgress });
    });
    linkSync(path, link);
    const attempts = await Promise.allSettled([record(setup, path, { force: true }), resume(link)]);
    stop.abort();
    for (const { reason } of attempts) expect(reason.message).toMatch(/another seep is writing it/);
    expect((await writing).complete).toBe(false);
    await resume(link);
    expect(readFileSync(path).equals(recordToBytes(long))).toBe(true);
  });

  it('survives short writes and a full disk, while recording and again while resuming', () => {
    const capacity = fc.integer({ min: openingBytes, max: whole.length - 1 });
    return fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 50, max: 500 }),
        capacity,
        capacity,
        async (chunk, first, second) => {
          limitDisk(chunk, first);
          await expect(record(setup, path, { force: true })).rejects.toThrow(/disk is full.*seep resume/);
          expect(readFileSync(path)).toEqual(whole.subarray(0, first));
          vi.restoreAllMocks();
          limitDisk(chunk, second);
          await expect(resume(path)).rejects.toThrow(/disk is full/);
          vi.restoreAllMocks();
          await resume(path);
          expect(readFileSync(path)).toEqual(whole);
        },
      ),
      { numRuns: 25 },
    );
  });

  it('leaves no file if not even the opening fits', async () => {
    limitDisk(500, 30);
    await expect(record(setup, inScratch('none.seep'))).rejects.toThrow(/disk is full$/);
    expect(existsSync(inScratch('none.seep'))).toBe(false);
  });

  it('does not report success when the sync fails', async () => {
    vi.spyOn(fileHandle, 'datasync').mockRejectedValue(systemError('EIO'));
    await expect(record(setup, path, { force: true })).rejects.toThrow(/device reported an error/);
  });
});

describe('resume', () => {
  it('finishes from every frame boundary, and leaves a finished log alone', async () => {
    for (const length of [...frames.slice(2).map(({ offset }) => offset), whole.length]) {
      writeFileSync(path, whole.subarray(0, length));
      expect(await resume(path)).toMatchObject({ complete: true, replacedBytes: 0 });
      expect(readFileSync(path)).toEqual(whole);
    }
  });

  it('needs nothing but the log for a network', async () => {
    const bytes = Buffer.from(recordToBytes(exampleSetup({ trapping: 'site' })));
    writeFileSync(path, bytes.subarray(0, -200));
    expect((await resume(path)).resumedFrom).toBe(0);
    expect(readFileSync(path)).toEqual(bytes);
  });

  it('refuses damage and changes nothing, unless asked to repair', async () => {
    const damaged = Buffer.from(whole.subarray(0, -300));
    damaged[frames[5].offset + 40] ^= 1;
    writeFileSync(path, damaged);
    await expect(resume(path)).rejects.toThrow(`byte ${frames[5].offset} (steps 97 to 128)`);
    expect(readFileSync(path)).toEqual(damaged);
    expect(await resume(path, { repair: true })).toMatchObject({
      resumedFrom: 96,
      repaired: { firstStep: 97 },
    });
    expect(readFileSync(path)).toEqual(whole);
  });

  it('refuses to build on events that the spec does not give', async () => {
    const run = bruteForceInvasion(createSetup({ ...setup.spec, until: 'steps=64' }));
    run.events[40].x /= 2;
    const forged = Buffer.from(forgeLog(setup, { ...run, end: null }, 32));
    writeFileSync(path, forged);
    await expect(resume(path)).rejects.toThrow(DamagedLogError);
    expect(readFileSync(path)).toEqual(forged);
  });
});
