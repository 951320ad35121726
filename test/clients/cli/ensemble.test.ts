import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { expectRefusal, seep, seepJson, startSeepIn } from '../../support/cli.js';
import { scratchFolder } from '../../support/scratch.js';

const inScratch = scratchFolder();
const module = inScratch('high.mjs');
const MODULE = `export default {
  name: 'high',
  create() {
    let count = 0;
    return { apply(batch) { for (const x of batch.x) count += x > 0.5; }, result: () => ({ count }) };
  },
  pooling: {
    tally: ({ count }) => ({ count: [count] }),
    combine: (pool) => ({ total: pool.sums.count[0], mean: pool.estimate((sums, runs) => [sums.count[0] / runs])[0] }),
  },
};`;
writeFileSync(module, MODULE);
const flags = [
  '--size',
  '16x32,24x48',
  '--inlet',
  'wall',
  '--seed',
  5,
  '--runs',
  70,
  '--analyzer',
  `summary,boundary,avalanches,${module}`,
];

describe('seep ensemble', () => {
  const whole = seep('ensemble', ...flags, '--workers', 1, '--json').stdout;
  const shard = (name, ...more) => {
    expect(seep('ensemble', ...flags, ...more, '--out', inScratch(name))).toMatchObject({
      status: 0,
      stdout: '',
    });
    return inScratch(name);
  };
  const shards = [0, 1, 2].map((index) => shard(`${index}.json`, '--shard', `${index}/3`));

  it('prints the same bytes from one thread, from three, and from shards in any order', () => {
    expect(JSON.parse(whole).sizes.map(({ ensemble, high }) => [ensemble.spec.seed, high.total > 0])).toEqual(
      [
        [5, true],
        [75, true],
      ],
    );
    expect(seep('ensemble', ...flags, '--workers', 3, '--json').stdout).toBe(whole);
    expect(
      seep('merge', ...shards, '--analyzer', module, '--json', '--out', inScratch('all.json')).stdout,
    ).toBe(whole);
    expect(seep('merge', inScratch('all.json'), '--analyzer', module, '--json').stdout).toBe(whole);
  });

  it("keeps each member's seed and digest, and logs on request", () => {
    const { seed, digest } = JSON.parse(whole).sizes[1].ensemble.members[3];
    expect(
      seepJson('run', '--size', '24x48', '--inlet', 'wall', '--seed', seed, '--out', inScratch('member.seep'))
        .digest,
    ).toBe(digest);
    const kept = seepJson(
      'ensemble',
      '--size',
      '24x48',
      '--inlet',
      'wall',
      '--seed',
      seed,
      '--runs',
      1,
      '--keep-logs',
      inScratch('logs'),
    );
    expect(
      seepJson('audit', inScratch('logs', `24x48-seed${seed}-${digest.slice(0, 12)}.seep`)),
    ).toMatchObject({
      ok: true,
      digest,
    });
    const other = ['--size', '24x48', '--inlet', 'wall', '--seed', seed, '--trapping', 'site', '--runs', 1];
    seepJson('ensemble', ...other, '--keep-logs', inScratch('logs'));
    expect(readdirSync(inScratch('logs'))).toHaveLength(2);
    expect(kept.summary.mean).toEqual(seepJson('replay', inScratch('member.seep')).summary);
  });

  it('refuses to merge missing, repeated, mismatched or damaged shards', () => {
    const [third, first, second] = shards;
    const merge = (...files) => seep('merge', first, second, ...files);
    expectRefusal(merge(), /1 of 3 shards missing: 3\/3/);
    expectRefusal(merge(third, first), /repeats shard 1\/3/);
    expectRefusal(
      merge(shard('other.json', '--shard', '3/3', '--trapping', 'site')),
      /trapping: "site" against "none"/,
    );
    expectRefusal(merge(shard('halves.json', '--shard', '2/2')), /number of shards/);
    expectRefusal(merge(third), /"high" is a user's module/);
    const text = readFileSync(third, 'utf8');
    for (const [damaged, cause] of [
      [text.slice(0, -9), /cut short/],
      [text.replace('"runs":70', '"runs":71'), /damaged/],
      ['{}', /not an ensemble/],
    ]) {
      writeFileSync(inScratch('damaged.json'), damaged);
      expectRefusal(merge(inScratch('damaged.json')), cause);
    }
  });

  it("refuses another ensemble's file, and names the seed at which a module fails", () => {
    expectRefusal(
      seep('ensemble', ...flags, '--runs', 9, '--shard', '1/3', '--out', shards[1]),
      /another ensemble \(runs/,
    );
    expectRefusal(seep('ensemble', '--size', '9x9', '--runs', 9, '--shard', '1/3'), /need --seed/);
    writeFileSync(inScratch('bad.mjs'), MODULE.replace('let count = 0;', 'throw new Error("no");'));
    const failing = [
      '--size',
      '9x9',
      '--seed',
      4,
      '--runs',
      1,
      '--analyzer',
      inScratch('bad.mjs'),
      '--out',
      inScratch('bad.json'),
    ];
    expectRefusal(seep('ensemble', ...failing), /seed 4: the analyzer "high" failed/);
    expect(existsSync(inScratch('bad.json'))).toBe(false);
  });

  it.each(['SIGINT', 'SIGKILL'])('carries on after %s, with no flag for it', async (signal) => {
    const folder = inScratch(signal);
    mkdirSync(folder);
    // While the gate is there, runs are slow enough to be interrupted on any machine.
    const gate = inScratch(`${signal}.gate`);
    const slow = inScratch(`${signal}.mjs`);
    const pause = `if (existsSync(${JSON.stringify(gate)})) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 15);`;
    writeFileSync(
      slow,
      `import { existsSync } from 'node:fs';\n${MODULE.replace('let count', `${pause} let count`)}`,
    );
    const args = [
      'ensemble',
      '--size',
      '8x8',
      '--seed',
      1,
      '--runs',
      2000,
      '--workers',
      1,
      '--analyzer',
      slow,
      '--json',
    ];
    const start = () => startSeepIn(folder, ...args);
    const expected = (await start().finished).stdout;

    writeFileSync(gate, '');
    const { child, finished } = start();
    await vi.waitFor(() => expect(readdirSync(folder).join()).toMatch(/seep-ensemble-\w+\.json/), {
      timeout: 60_000,
    });
    child.kill(signal);
    expect((await finished).stdout).toBe('');
    expectRefusal(
      seep('merge', `${folder}/${readdirSync(folder).find((name) => name.endsWith('.json'))}`),
      /is unfinished/,
    );
    rmSync(gate);
    expect(await start().finished).toMatchObject({
      stdout: expected,
      stderr: expect.stringMatching(/took [\d,]+ runs/),
    });
    expect(readdirSync(folder).filter((name) => name.endsWith('.json'))).toEqual([]);
  });
});
