// Run by check-install beside an installed package, with the URL of a server started from it.
import assert from 'node:assert/strict';
import { openLog, replay, summary } from 'seep';
import { SeepClient, subscribe } from 'seep/client';
import { enumerateFst } from 'seep/theory';

const url = process.argv[2];

const log = await openLog('run.seep');
const client = new SeepClient(url);
const { id } = await client.create(log.header.spec);
const streamed = await replay(await subscribe(client.run(id).url), [summary]);
assert.ok(streamed.summary.steps > 0);
assert.deepEqual(streamed, await replay(log, [summary]));
await log.close();

const [{ c2 }] = enumerateFst({ order: 2, reading: 'young', trapping: 'none' });
assert.ok(Math.abs(c2 - 21 / 64) < 1e-12);

async function served(path) {
  const response = await fetch(new URL(path, url));
  assert.equal(response.status, 200, path);
  return response.text();
}
const assets = (await served('/')).match(/assets\/[^"]+/g);
assert.ok(assets.some((path) => path.endsWith('.js')));
for (const path of assets) await served(path);
assert.match(await served('licenses.md'), /preact/);
assert.match(await served('worker-licenses.md'), /@noble\/hashes/);
