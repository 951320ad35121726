import { expect, it } from 'vitest';
import { expectRefusal, seep, seepJson } from '../../support/cli.js';

it('prints the chances along a path as fractions', () => {
  expect(seep('theory', 'rts', '3:0', '1:1').stdout).toMatch(/9\/35\n.*17\/35 +\(grows\)\n.*17\/105/);
  expect(seepJson('theory', 'rts', '2:0', '0:0', '--critical').weight).toEqual({
    value: 0.125,
    fraction: '1/8',
  });
});

it('refuses a bad path', () => {
  expectRefusal(seep('theory', 'rts', '2:0', '3'), /step 2 must be FRESH:COHORT/);
  expectRefusal(seep('theory', 'rts', '1:0', '1:0'), /step 2 .* cohort 0, which has none/);
});
