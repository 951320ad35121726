import { File } from 'node:buffer';
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import {
  DamagedLogError,
  events,
  Log,
  replay,
  SeepClient,
  subscribe,
  summary,
} from '../../../clients/sdk/index.js';
import { createSetup, recordToBytes } from '../../../core/index.js';
import { startCuttingProxy } from '../../contract/cutting-proxy.js';
import { ROOT } from '../../support/cli.js';
import { startServer } from '../../support/server.js';
import { describeWith, findPython } from '../../support/tools.js';

const server = await startServer('--token', 'the-writing-token', '--read-token', 'the-reading-token');
afterAll(() => server.stop());
const options = { token: 'the-writing-token' };
const client = new SeepClient(server.url, options);
const spec = { size: '60x80', seed: 2, until: 'steps=1500' };
const bytes = recordToBytes(createSetup(spec));

it('takes a run through its life', async () => {
  const { id } = await client.create(spec, { name: 'a & b', rate: 1 });
  const run = client.run(id);
  expect((await client.list())[0]).toMatchObject({ id, name: 'a & b', rate: 1 });
  expect((await run.pause()).state).toBe('paused');
  expect((await run.resume({ rate: 2 })).rate).toBe(2);
  expect((await run.cancel()).state).toBe('cancelled');
  await expect(run.resume()).rejects.toMatchObject({ status: 409 });
  await run.delete();
  await expect(subscribe(run.url, options)).rejects.toMatchObject({ status: 404 });
});

it('uploads and downloads logs, and reports damage as such', async () => {
  expect(await client.run((await client.upload(bytes)).id).download()).toEqual(bytes);
  const error = await client.upload(bytes.with(3000, bytes[3000] ^ 1)).catch((error) => error);
  expect(error).toBeInstanceOf(DamagedLogError);
  expect(error.firstStep).toBeGreaterThan(1);
});

it("uploads a medium's files", async () => {
  const files = [new File(['from,to,threshold\nA,B,0.5\nB,C,0.25\n'], 'bonds.csv')];
  const { id } = await client.create({ inlets: 'A', outlets: 'C' }, { files });
  const source = await subscribe(client.run(id).url, options);
  expect((await replay(source, [summary])).summary.steps).toBe(2);
});

it('knows what its token allows', async () => {
  const reader = new SeepClient(`${server.url}/?token=the-reading-token`, options);
  expect((await reader.info()).access).toBe('read');
  await expect(reader.create(spec)).rejects.toMatchObject({ status: 403 });
  await expect(new SeepClient(server.url).list()).rejects.toMatchObject({ status: 401 });
});

const python = findPython('websockets');
describeWith('Python with websockets', python, "the docs' Python client", () => {
  it('prints every event once, though its connections are cut', async () => {
    const proxy = await startCuttingProxy(server.url, { seed: 1, mostBytes: 50_000 });
    onTestFinished(proxy.close);
    const { url } = client.run((await client.create(spec, { rate: 2000 })).id);
    const script = `${ROOT}docs/examples/follow_run.py`;
    const env = { ...process.env, SEEP_TOKEN: 'the-reading-token' };
    const { stdout } = await promisify(execFile)(python, [script, proxy.through(url)], { env });
    const expected = [];
    for await (const { step, bond, x } of events(await Log.open(bytes))) expected.push([step, bond, x]);
    const lines = stdout.trimEnd().split('\n');
    expect(lines.map((line) => line.split(' ').map(Number))).toEqual(expected);
    expect(proxy.cuts).toBeGreaterThan(0);
  });
});
