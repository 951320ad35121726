import { expect, test } from 'vitest';
import { sampleFst } from '../../../core/theory/fst/index.js';
import { expectRefusal, seep, seepJson } from '../../support/cli.js';

const fst = (flags) => ['theory', 'fst', ...flags.split(' ')];

test('gives each order as JSON', () => {
  const { orders } = seepJson(...fst('--order 4 --reading sibling --trapping site'));
  expect(orders.map(({ n }) => n)).toEqual([2, 3, 4]);
  expect(orders[0].c2).toBeCloseTo(504 / 1243, 14);
  expect(orders[0].dimension).toBeCloseTo(Math.log2(1747 / 1243), 14);
});

test('passes every flag to the sampler', () => {
  const options = { order: 30, reading: 'sibling', trapping: 'site', samples: 500, seed: 9 };
  const flags = Object.entries(options).flatMap(([name, value]) => [`--${name}`, value]);
  expect(seepJson(...fst('--method sample'), ...flags).orders).toEqual(sampleFst(options));
});

test('prints fractions, and a short table for a long series', () => {
  expect(seep(...fst('--order 2 --exact')).stdout).toContain('C2(2) = 21/64');
  const { stdout } = seep(...fst('--order 130 --method sample --samples 100'));
  expect(
    stdout
      .match(/^ *\d+(?= .* ± )/gm)
      .map(Number)
      .slice(-5),
  ).toEqual([12, 20, 50, 100, 130]);
});

test.each([
  ['--order 12', /limit of 11 .* --method sample/],
  ['--order 6 --exact', /exact enumeration .* from 2 to 5/],
  ['--order 1', /--order must be/],
  ['--trapping bond', /--trapping must be one of none, site/],
  ['--seed 1', /--seed needs --method sample/],
  ['--method sample --exact', /--exact does not go with/],
])('refuses %s', (flags, cause) => expectRefusal(seep(...fst(flags)), cause));
