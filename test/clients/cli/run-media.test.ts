import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { expectRefusal, ROOT, seep, seepJson } from '../../support/cli.js';
import { scratchFolder } from '../../support/scratch.js';

const scratch = scratchFolder();
const MEDIA = `${ROOT}fixtures/media/`;
const written = (name, content) => {
  writeFileSync(scratch(name), content);
  return scratch(name);
};
const OUT = ['--out', scratch('run.seep'), '--force'];

it('reads its own exports back as the same log', () => {
  const { digest } = seepJson('run', '--network', `${MEDIA}Tiny`, '--trapping', 'site', ...OUT);
  const [sites, bonds] = ['sites', 'bonds'].map((what) =>
    written(what, seep('export', OUT[1], '--what', what).stdout),
  );
  expect(seepJson('run', '--network', bonds, '--sites', sites, '--trapping', 'site', ...OUT).digest).toBe(
    digest,
  );
});

it('counts what no inlet reaches', () => {
  const grid = written('grid.csv', '1,2,3\n9,9,4\n5,6,9\n7,8,9\n');
  expect(seep('run', '--grid', grid, '--solid', 9, '--blocked', 9, ...OUT)).toMatchObject({
    status: 0,
    stderr:
      'seep: there is no way from an inlet to an outlet: 0 of 1 can be reached\n' +
      'seep: no inlet reaches 3 of the 7 open sites\n',
  });
});

it('takes every kind of key from a spec file, and names the file for a bad value', () => {
  const spec = written(
    's.json',
    `{"network": "${MEDIA}Tiny", "blocked": "@b.txt", "model": "site",\n"contact-angle": 90}`,
  );
  written('b.txt', 'blocked\n3\n');
  expectRefusal(seep('run', spec, ...OUT), /s\.json, line 2: .*every threshold 0/);
  expect(seepJson('run', spec, '--contact-angle', 120, '--until', 'exhausted', ...OUT)).toMatchObject({
    steps: 2,
    spec: { contactAngle: 120, model: 'site' },
  });
});
