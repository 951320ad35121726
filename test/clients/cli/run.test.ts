import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { BEREA, BEREA_FOLDER, describeWithBerea } from '../../support/berea.js';
import { COMMAND, expectRefusal, ROOT, seep, seepJson, startSeep } from '../../support/cli.js';
import { scratchFolder } from '../../support/scratch.js';

const inScratch = scratchFolder();
const example = ['--network', `${ROOT}fixtures/media/example.csv`];

describe('seep run', () => {
  it('draws a seed, prints it and records it', () => {
    const { stderr } = seep('run', '--size', '20x20', '--out', inScratch('drawn.seep'));
    const seed = Number(/drew seed (\d+)/.exec(stderr)[1]);
    const again = seepJson('run', '--size', '20x20', '--seed', seed, '--out', inScratch('again.seep'));
    expect(seepJson('info', inScratch('drawn.seep'))).toMatchObject({
      formatVersion: 1,
      spec: { seed },
      complete: true,
      digest: again.digest,
    });
  });

  it("takes info's spec as a spec file, and lets flags override it", () => {
    const first = seepJson(
      'run',
      '--size',
      '30x20',
      '--seed=-4',
      '--until',
      'saturation=0.5',
      '--out',
      inScratch('a.seep'),
    );
    const spec = inScratch('spec.json');
    writeFileSync(spec, JSON.stringify(first.spec));
    expect(seepJson('run', spec, '--out', inScratch('b.seep')).digest).toBe(first.digest);
    expect(seepJson('run', spec, '--until', 'steps=7', '--out', inScratch('c.seep'))).toMatchObject({
      steps: 7,
      spec: { seed: -4 },
    });
  });

  it('gives the same bytes without WebAssembly', () => {
    const args = ['run', '--size', '90x90', '--seed', '2', '--trapping', 'site', '--json', '--out'];
    const plain = spawnSync(process.execPath, [
      '--no-expose-wasm',
      COMMAND,
      ...args,
      inScratch('plain.seep'),
    ]);
    expect(JSON.parse(plain.stdout).digest).toBe(seepJson(...args, inScratch('fast.seep')).digest);
  });

  it('says so when there is no way to an outlet', () => {
    writeFileSync(inScratch('apart.csv'), 'from,to,threshold\na,b,1\nc,d,2\n');
    const result = seep(
      'run',
      '--network',
      inScratch('apart.csv'),
      '--inlets',
      'a',
      '--outlets',
      'd',
      '--out',
      inScratch('apart.seep'),
    );
    expect(result).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/no way from an inlet to an outlet/),
    });
  });

  writeFileSync(inScratch('nan.csv'), 'from,to,threshold\na,b,1\nb,c,NaN\n');
  it.each([
    [['--size', '100000x100000'], /too large/],
    [['--size', '0x5'], /too small/],
    [['--size', 'big'], /size must be/],
    [['--size', '2x2', '--inlet', 'center'], /no inner site/],
    [['--size', '9x9', '--seed', '1.5'], /seed must be a whole number/],
    [['--size', '9x9', '--until', 'saturation=2'], /from 0 to 1/],
    [['--size', '9x9', '--until', 'steps='], /whole number/],
    [['--size', '9x9', '--trapping', 'all'], /trapping must be one of/],
    [['--size', '9x9', '--sed', '1'], /unknown option/],
    [[], /needs a size/],
    [[...example, '--size', '9x9'], /cannot go with a network/],
    [[...example, '--inlets', 'Z', '--outlets', 'H'], /"Z"/],
    [['--network', inScratch('nan.csv'), '--inlets', 'a', '--outlets', 'c'], /line 3.*NaN/],
    [['--network', inScratch('Rock_node1.dat')], /Rock_\w+\.dat/],
  ])('refuses %j in one line, and leaves nothing', (args, cause) => {
    expectRefusal(seep('run', ...args, '--out', inScratch('refused.seep')), cause);
    expect(existsSync(inScratch('refused.seep'))).toBe(false);
  });
});

describe('an interrupted run', () => {
  const flags = [
    '--size',
    '2048x4096',
    '--inlet',
    'wall',
    '--trapping',
    'site',
    '--seed',
    5,
    '--until',
    'exhausted',
  ];
  const { digest } = seepJson('run', ...flags, '--out', inScratch('whole.seep'));

  function expectToResume(path) {
    const info = seepJson('info', path);
    expect(info).toMatchObject({ complete: false, breakthroughStep: null });
    expect(seepJson('replay', path).summary.steps).toBe(info.steps);
    expect(seepJson('resume', path).digest).toBe(digest);
    expect(readFileSync(path).equals(readFileSync(inScratch('whole.seep')))).toBe(true);
  }

  it.each([
    ['SIGINT', { status: 130, stderr: expect.stringMatching(/seep resume/) }],
    ['SIGKILL', { signal: 'SIGKILL' }],
  ])('resumes to the same bytes after %s', async (signal, outcome) => {
    const path = inScratch(`${signal}.seep`);
    const { child, finished } = startSeep('run', ...flags, '--out', path);
    await vi.waitFor(() => expect(statSync(path).size).toBeGreaterThan(1000), {
      interval: 1,
      timeout: 60_000,
    });
    child.kill(signal);
    expect(await finished).toMatchObject(outcome);
    expectToResume(path);
  });

  it('resumes to the same bytes after the file could grow no more', () => {
    const path = inScratch('full.seep');
    const args = [
      '-c',
      'ulimit -f 200; exec "$@"',
      'sh',
      process.execPath,
      COMMAND,
      'run',
      ...flags.map(String),
      '--out',
      path,
    ];
    const { status, stdout, stderr } = spawnSync('sh', args, { encoding: 'utf8' });
    expectRefusal({ status, stdout, stderr }, /size limit.*seep resume/);
    expectToResume(path);
  });
});

describe('a file that is no log', () => {
  writeFileSync(inScratch('empty'), '');
  it.each(['info', 'replay', 'audit', 'export', 'resume'])('is refused by %s', (command) => {
    expectRefusal(seep(command, inScratch('nan.csv')), /nan\.csv is not a seep log/);
    expectRefusal(seep(command, inScratch('empty')), /is not a seep log: it is empty/);
    expectRefusal(seep(command, inScratch('absent')), /absent: no such file/);
  });
});

describeWithBerea('Berea sandstone, from the command', () => {
  it.each([
    ['none', 915],
    ['site', 713],
  ])('matches the expected invasion with trapping %s, and passes the audit', (trapping, breakthroughStep) => {
    const path = inScratch(`berea-${trapping}.seep`);
    expect(
      seepJson('run', '--network', BEREA, '--trapping', trapping, '--until', 'exhausted', '--out', path),
    ).toMatchObject({ breakthroughStep });
    const withoutX = seep('export', path).stdout.replace(/^([^,]*,[^,]*),[^,]*/gm, '$1');
    expect(withoutX).toBe(readFileSync(`${BEREA_FOLDER}expected-trapping-${trapping}.csv`, 'utf8'));
    expect(seepJson('audit', path)).toMatchObject({ ok: true, findings: [] });
  });
});
