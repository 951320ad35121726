import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { expectRefusal, ROOT, seep, seepJson } from '../../support/cli.js';

const words = (line) => ['theory', ...line.split(' ')];

test('tau takes weights, or samples a high order', () => {
  expect(seep(...words('tau --c1 0.249 --c2 0.628')).stdout).toMatch(/0\.64784\n.*0\.41196\n.*1\.5520\n$/);
  const { tau, tauError } = seepJson(...words('tau --order 1000 --samples 5000'));
  expect(Math.abs(tau - 1.54)).toBeLessThan(0.005 + 3 * tauError);
  expect(tauError).toBeLessThan(0.005);
});

test("extrapolate finds the limit of a user's series", () => {
  const values = [1, 2, 4, 8, 16].map((n) => `${n}:${3 - 2 / n}`);
  const { power } = seepJson('theory', 'extrapolate', ...values).fits;
  for (const [name, value] of Object.entries({ limit: 3, amplitude: 2, exponent: 1 }))
    expect(power[name]).toBeCloseTo(value, 6);
});

test('extrapolate holds our series against sampling', () => {
  const { values, sampled, fits } = seepJson(
    ...words('extrapolate --trapping site --against 100 --samples 5000'),
  );
  expect(values[0].value).toBeCloseTo(Math.log2(1 + 21 / 64), 12);
  expect(Math.abs(sampled.dimension - 0.569)).toBeLessThan(4 * sampled.dimensionError);
  expect(Math.abs(fits.power.predicted.value - 0.569)).toBeLessThan(0.02);
});

test.each([
  ['tau --c1 0.2', /both --c1 and --c2/],
  ['tau --paper --order 5', /--order does not go with --paper/],
  ['extrapolate 0.1 0.2 x 0.4', /value 3 must be a number/],
  ['extrapolate --paper --from 6', /4 to 1000 values, not 2/],
  ['extrapolate --seed 2', /--seed needs --against/],
])('%s is refused', (line, cause) => expectRefusal(seep(...words(line)), cause));

test("the manual's example runs on the package's export", () => {
  const [, code] = readFileSync(`${ROOT}docs/theory.md`, 'utf8').match(/```js\n([^`]*)```/);
  const options = { cwd: ROOT, input: code, encoding: 'utf8' };
  const { stdout, stderr } = spawnSync(process.execPath, ['--input-type=module'], options);
  expect(stdout, stderr).toMatch(/^0\.\d+ 0\.\d+\n0\.\d+ 0\.\d+\n1\.5\d+\n$/);
});
