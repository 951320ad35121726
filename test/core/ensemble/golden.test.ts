import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { ROOT, seepJson } from '../../support/cli.js';

// Golden files stand for users' files. They are never rewritten: if this fails, the code is wrong.
const file = `${ROOT}fixtures/golden/v1-ensemble.json`;
const { plan } = JSON.parse(readFileSync(file, 'utf8')).content;

// Logarithms may differ in their last digit between versions of Node, and results may gain keys.
const expected = JSON.parse(readFileSync(file.replace('.json', '-results.json'), 'utf8'), (_key, value) =>
  typeof value === 'number' ? expect.closeTo(value, 9 - Math.log10(1 + Math.abs(value))) : value,
);

it('merges the golden ensemble to the same results', () => {
  expect(seepJson('merge', file)).toMatchObject(expected);
});

it('grows the same results from its plan today', () => {
  const flags = Object.entries(plan.specs[0]).flatMap(([name, value]) => [`--${name}`, value]);
  const parameters = plan.analyzers.flatMap(({ key, options }) =>
    Object.entries(options).flatMap(([name, value]) => ['--param', `${key}.${name}=${value}`]),
  );
  const analyzers = plan.analyzers.map(({ key }) => key).join();
  expect(
    seepJson(
      'ensemble',
      ...flags,
      '--runs',
      plan.runs,
      '--workers',
      1,
      '--analyzer',
      analyzers,
      ...parameters,
    ),
  ).toMatchObject(expected);
});
