import { rmSync } from 'node:fs';
import { openLog } from '../../dist/core/index.js';
import { atMost, inScratch, median, printTable, timeCommand } from './harness.js';

const HUGE = '16384x32768';
/** Each size with enough runs that its start-up does not count. */
const SIZES = {
  '512x1024': 400,
  '1024x2048': 100,
  '2048x4096': 30,
  '4096x8192': 8,
  '8192x16384': 2,
  [HUGE]: 1,
};
const wall = (size) => ['--size', size, '--inlet', 'wall', '--seed', 1];

async function seekMilliseconds(path, step) {
  const startedAt = performance.now();
  const log = await openLog(path);
  for await (const batch of log.batches({ from: step, to: step }))
    if (batch.firstStep !== step) throw new Error('wrong step');
  await log.close();
  return performance.now() - startedAt;
}

export async function run() {
  const path = inScratch('huge.seep');
  const recorded = timeCommand('run', ...wall(HUGE), '--out', path);
  const { steps, bytes } = recorded.result;
  const replayed = timeCommand('replay', path, '--analyzer', 'avalanches');
  const audited = timeCommand('audit', path);
  const seeks = [];
  for (let twentieth = 1; twentieth <= 20; twentieth++)
    seeks.push(await seekMilliseconds(path, Math.floor((steps * twentieth) / 20)));
  rmSync(path);
  const cost = ({ seconds, peakMiB }) => `${seconds.toFixed(1)} s, ${peakMiB.toFixed(0)} MiB`;
  printTable(`${HUGE}, wall inlet: ${steps} steps, ${(bytes / 2 ** 20).toFixed(0)} MiB of log`, [
    ['record', cost(recorded)],
    ['replay through avalanches', cost(replayed)],
    [`audit (ok: ${audited.result.ok})`, cost(audited)],
    [
      'open and reach a step, median and worst',
      `${median(seeks).toFixed(1)} ms, ${Math.max(...seeks).toFixed(1)} ms`,
    ],
    atMost('peak memory of recording', recorded.peakMiB, 4096, ' MiB'),
  ]);

  const costs = Object.entries(SIZES).map(([size, runs]) => {
    const { result, seconds } = timeCommand(
      'ensemble',
      ...wall(size),
      '--runs',
      runs,
      '--workers',
      1,
      '--out',
      inScratch(`${size}.json`),
    );
    return [size, (1e9 * seconds) / result.ensemble.steps];
  });
  printTable(
    'Cost of a step (grow, encode, hash and summarize; one thread), against that at the first size',
    costs.map(([size, nanoseconds]) => [
      size,
      `${nanoseconds.toFixed(0)} ns, ${(nanoseconds / costs[0][1]).toFixed(2)}x`,
    ]),
  );
}
