import { readdirSync, readlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, vi } from 'vitest';
import { beginRequest, dice, FORM, formOf, serverOnFaultyDisk } from '../server/faults.js';
import { bytesOf, call, createRun, eventually, listen, SPEC, statusWhen } from '../server/helpers.js';
import { PATIENCE, scaled, tried } from './effort.js';

const { below, pick } = dice();
const log = bytesOf(SPEC);
const form = formOf({}, 'grid.csv', '0.5,0.25\n'.repeat(100));
const MIB = 2 ** 20;
const WARM_ROUNDS = 2;
const LOG = { 'content-type': 'application/octet-stream' };

const halfUpload = (server, path, headers, body) =>
  beginRequest(
    server,
    `POST ${path}`,
    { ...headers, 'content-length': body.length },
    body.subarray(0, below(body.length - 12)),
  );

function openFiles({ child }) {
  const folder = `/proc/${child.pid}/fd`;
  return readdirSync(folder)
    .map((name) => readlinkSync(`${folder}/${name}`))
    .join(' ');
}

async function memoryOf(server) {
  server.output.stderr = server.output.stderr.replace(/memory .*\n/, '');
  server.child.kill('SIGUSR2');
  const [, objects, resident] = await eventually(() => [
    ...server.output.stderr.match(/memory (\d+) (\d+)\n/),
  ]);
  return { objects: Number(objects), resident: Number(resident) };
}

it.runIf(process.platform === 'linux')(
  'holds nothing for clients that stall and vanish',
  { timeout: PATIENCE },
  async () => {
    const server = await serverOnFaultyDisk('--heartbeat', 0.1, '--limit', 'stallSeconds=1');
    const count = (what) => readdirSync(`/proc/${server.child.pid}/${what}`).length;
    // Its log is more than the sockets' buffers hold, so that a stalled reader stalls the server's writes.
    const big = await createRun(server, { size: '1500x1500', until: 'exhausted', seed: 1 });
    expect((await statusWhen(server, big, ({ state }) => state === 'complete')).bytes).toBeGreaterThan(
      5 * MIB,
    );
    await sleep(200);
    const idle = { files: count('fd'), threads: count('task') };
    const expectIdle = () =>
      vi.waitFor(() => {
        expect(count('fd'), openFiles(server)).toBeLessThanOrEqual(idle.files);
        expect(count('task')).toBeLessThanOrEqual(idle.threads);
        expect(readdirSync(server.data)).toHaveLength(3);
      }, 20_000);
    const subscribe = (path) => {
      const { socket } = listen(server, path);
      socket.on('open', () => socket.pause());
      return { destroy: () => socket.terminate() };
    };
    const clientsOf = (live) => [
      () => subscribe(`${pick([big, live])}/events?from=${1 + below(1000)}`),
      () => subscribe(`${live}/events?format=json`),
      () => subscribe(`${big}/events?format=json&rate=2000`),
      () => subscribe(`${live}/results?analyzer=${pick(['summary', 'avalanches'])}`),
      () => beginRequest(server, `GET ${big}/log`),
      () => halfUpload(server, '/logs', LOG, log),
      () => halfUpload(server, '/runs', FORM, form),
    ];

    // These never leave, so it is the server that must hang up.
    const staying = clientsOf(big)
      .slice(4)
      .map((connect) => connect());
    await eventually(() => expect(count('fd')).toBeGreaterThan(idle.files + 2));
    await expectIdle();
    for (const client of staying) client.destroy();

    const memory = [];
    for (let round = 0; round < WARM_ROUNDS + scaled(1); round++) {
      const live = await createRun(server, SPEC, { rate: 500 });
      const kinds = clientsOf(live);
      const visits = Array.from({ length: 42 }, async (_, index) => {
        const client = kinds[index % kinds.length]();
        await sleep(below(500));
        client.destroy();
      });
      await sleep(below(500));
      expect((await call(server, 'DELETE', live)).status).toBe(204);
      await Promise.all(visits);
      await expectIdle();
      memory.push(await memoryOf(server));
      tried('clients that stalled and vanished', visits.length);
    }
    const growth = (key) => (memory.at(-1)[key] - memory[WARM_ROUNDS - 1][key]) / MIB;
    expect(growth('objects')).toBeLessThan(3);
    expect(growth('resident')).toBeLessThan(64);
  },
);
