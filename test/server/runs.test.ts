import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { expectRefusal, ROOT, seep, seepJson } from '../support/cli.js';
import { bytesOf, call, createRun, SPEC, serverForTest, statusWhen } from './helpers.js';

const whole = bytesOf(SPEC);
const isComplete = (run) => run.state === 'complete';

describe('runs on a server', () => {
  it('are ordinary logs, which download whole and in ranges', async () => {
    const server = await serverForTest();
    const run = await createRun(server, SPEC, { name: '<b>"\n../x' });
    const status = await statusWhen(server, run, isComplete);
    const file = join(server.data, `${status.id}.seep`);
    const { tornBytes, ...info } = seepJson('info', file);
    expect(status).toMatchObject({ ...info, name: '<b>"\n../x' });
    expect((await call(server, 'GET', '/runs')).body.runs).toEqual([status]);

    const download = (range) => call(server, 'GET', `${run}/log`, undefined, range && { range });
    expect(await download()).toMatchObject({ status: 200, body: whole });
    expect(await download('bytes=5-9')).toMatchObject({
      status: 206,
      body: whole.subarray(5, 10),
      headers: { 'content-range': `bytes 5-9/${whole.length}` },
    });
    expect((await download('bytes=-7')).body).toEqual(whole.subarray(-7));
    expect((await download('bytes=100-')).body).toEqual(whole.subarray(100));
    expect((await download(`bytes=${whole.length}-`)).status).toBe(416);

    const { body } = await call(
      server,
      'GET',
      `${run}/analysis?analyzer=summary,avalanches&param=definition=value&to=100`,
    );
    expect(body).toEqual(
      seepJson(
        'replay',
        file,
        '--analyzer',
        'summary,avalanches',
        '--param',
        'definition=value',
        '--to',
        100,
      ),
    );

    expect((await call(server, 'DELETE', run)).status).toBe(204);
    expect((await call(server, 'GET', run)).status).toBe(404);
    expect(readdirSync(server.data)).toEqual(['.lock']);
  });

  it('pause, resume and cancel, and keep those states across a kill', async () => {
    const server = await serverForTest();
    const [paused, cancelled, running] = await Promise.all(
      [1, 2, 3].map(() => createRun(server, SPEC, { rate: 150 })),
    );
    for (const run of [paused, cancelled, running]) await statusWhen(server, run, ({ steps }) => steps > 0);
    const before = (await call(server, 'POST', `${paused}/pause`)).body;
    expect(before).toMatchObject({ state: 'paused', complete: false });
    expect((await call(server, 'POST', `${cancelled}/cancel`)).body.state).toBe('cancelled');
    const acknowledged = (await call(server, 'GET', running)).body.steps;

    await server.restart();
    expect((await call(server, 'GET', running)).body.steps).toBeGreaterThanOrEqual(acknowledged);
    expect((await call(server, 'GET', paused)).body).toEqual(before);
    expect(await call(server, 'POST', `${cancelled}/resume`)).toMatchObject({
      status: 409,
      body: { error: expect.stringMatching(/cancelled/) },
    });
    await statusWhen(server, running, ({ state, steps }) => state === 'running' && steps > acknowledged);
    for (const run of [paused, running]) {
      await call(server, 'POST', `${run}/resume`, { rate: null });
      await statusWhen(server, run, isComplete);
      expect((await call(server, 'GET', `${run}/log`)).body).toEqual(whole);
    }
  });

  it('take an uploaded medium, and name the line of a bad one', async () => {
    const server = await serverForTest();
    const upload = (text) => {
      const body = new FormData();
      body.set(
        'run',
        JSON.stringify({ spec: { inlets: 'A', outlets: ['H'], trapping: 'site', until: 'exhausted' } }),
      );
      body.set('file', new Blob([text]), 'bonds.csv');
      return fetch(`${server.url}/runs`, { method: 'POST', body }).then((response) => response.json());
    };
    const { id } = await upload(readFileSync(`${ROOT}fixtures/media/example.csv`));
    const { digest } = await statusWhen(server, `/runs/${id}`, isComplete);
    expect(digest).toBe(seepJson('info', `${ROOT}fixtures/golden/v1-example.seep`).digest);
    expect((await upload('from,to,threshold\nA,H,x\n')).error).toMatch(/^bonds.csv, line 2/);
  });

  it('take an uploaded log, finish a torn one, and refuse a damaged one', async () => {
    const server = await serverForTest();
    expect((await call(server, 'POST', '/logs?name=a', whole)).body).toMatchObject({
      name: 'a',
      state: 'complete',
    });
    const torn = (await call(server, 'POST', '/logs', whole.subarray(0, 3000))).body;
    expect(torn.state).toBe('paused');
    await call(server, 'POST', `/runs/${torn.id}/resume`);
    await statusWhen(server, `/runs/${torn.id}`, isComplete);
    expect((await call(server, 'GET', `/runs/${torn.id}/log`)).body).toEqual(whole);

    const files = readdirSync(server.data);
    expect(await call(server, 'POST', '/logs', whole.with(2000, whole[2000] ^ 1))).toMatchObject({
      status: 422,
      body: { damaged: true },
    });
    expect((await call(server, 'POST', '/logs', Buffer.from('text'))).body.error).toMatch(
      /^the log is not a seep log/,
    );
    expect(readdirSync(server.data)).toEqual(files);
  });

  it('include logs put in the folder by hand, and leave other files alone', async () => {
    const server = await serverForTest();
    writeFileSync(join(server.data, 'mine.seep'), whole);
    writeFileSync(join(server.data, 'junk.seep'), 'junk');
    await server.restart();
    expect((await call(server, 'GET', '/runs')).body.runs).toMatchObject([{ id: 'mine', state: 'complete' }]);
    expect(server.output.stderr).toMatch(/junk\.seep alone/);
    expectRefusal(seep('serve', '--port', 0, '--data', server.data), /another server/);
  });

  it('are described by OpenAPI', async () => {
    const { paths } = (await call(await serverForTest(), 'GET', '/openapi.json')).body;
    const documented = [
      ...readFileSync(`${ROOT}docs/protocol.md`, 'utf8').matchAll(/^\| `(GET|POST|DELETE) (\/[\w/]+)/gm),
    ];
    expect(documented.length).toBeGreaterThan(7);
    for (const [, method, path] of documented)
      expect(paths[path.replace('ID', '{id}')]).toHaveProperty(method.toLowerCase());
    expect(JSON.stringify(paths['/runs'].post.requestBody)).toMatch(/"spec"/);
  });
});
