import {
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { onTestFinished, vi } from 'vitest';
import { SEED } from '../faults/effort.js';
import { ROOT } from '../support/cli.js';
import { serverForTest } from './helpers.js';

/** Seeded choices: `below(n)` is a whole number under n. */
export function dice() {
  const numbers = fc.sample(fc.infiniteStream(fc.noBias(fc.nat())), { seed: SEED, numRuns: 1 })[0];
  const below = (count) => numbers.next().value % count;
  const pick = (choices) => choices[below(choices.length)];
  const mutate = (original) => {
    const bytes = Buffer.from(original);
    const at = below(bytes.length);
    return pick([
      () => bytes.subarray(0, at),
      () => bytes.fill(bytes[at] ^ (1 << below(8)), at, at + 1),
      () => Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + 1 + below(8))]),
      () =>
        Buffer.concat([
          bytes.subarray(0, at),
          Buffer.from(pick(['9999999999', '"', '-', '\r\n', '\0'])),
          bytes.subarray(at),
        ]),
    ])();
  };
  return { below, pick, mutate };
}

/** A server whose disk can be made to fail: `setFault` takes 'short', 'sync', 'full' or ''. */
export async function serverOnFaultyDisk(...flags) {
  const folder = mkdtempSync(join(tmpdir(), 'seep-disk-'));
  const setFault = (fault) => {
    writeFileSync(join(folder, 'next'), fault);
    renameSync(join(folder, 'next'), join(folder, 'fault'));
  };
  setFault('');
  writeFileSync(join(folder, 'synced'), '');
  vi.stubEnv('SEEP_TEST_DISK', folder);
  vi.stubEnv('NODE_OPTIONS', `--require ${JSON.stringify(`${ROOT}test/server/faulty-disk.cjs`)}`);
  onTestFinished(() => {
    vi.unstubAllEnvs();
    rmSync(folder, { recursive: true });
  });
  const server = await serverForTest(...flags);
  /** Cuts each file of a stopped server back to its length at its last sync. */
  const loseUnsynced = () => {
    const lines = readFileSync(join(folder, 'synced'), 'utf8').split('\n');
    const synced = new Map(lines.map((line) => line.split(' ').map(Number)));
    for (const name of readdirSync(server.data)) {
      const { ino, size } = statSync(join(server.data, name));
      truncateSync(join(server.data, name), Math.min(size, synced.get(ino) ?? 0));
    }
  };
  return Object.assign(server, { setFault, loseUnsynced });
}

/** Sends the start of a request, and then neither sends nor reads. */
export function beginRequest(server, line, headers = {}, body = '') {
  const { hostname, port, host } = new URL(server.url);
  const socket = connect(Number(port), hostname).on('error', () => {});
  const fields = Object.entries({ host, ...headers }).map(([name, value]) => `${name}: ${value}\r\n`);
  socket.write(`${line} HTTP/1.1\r\n${fields.join('')}\r\n`);
  socket.write(body);
  return socket;
}

export const FORM = { 'content-type': 'multipart/form-data; boundary=cut' };

export function formOf(spec, name, text) {
  const part = (fields, value) => `--cut\r\ncontent-disposition: form-data; ${fields}\r\n\r\n${value}\r\n`;
  return Buffer.from(
    `${part('name="run"', JSON.stringify({ spec }))}${part(`name="file"; filename="${name}"`, text)}--cut--\r\n`,
  );
}
