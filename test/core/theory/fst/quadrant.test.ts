import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Quadrant } from '../../../../core/theory/fst/quadrant.js';
import { neighbours, openSites } from './naive.js';

test('encloses just the sites that a flood from outside misses, and takes that back', () => {
  // Growing from one of the latest sites gives long arms, which enclose large regions.
  const picks = fc.array(fc.nat(5), { minLength: 20, maxLength: 60 });
  let largestEnclosed = 0;
  fc.assert(
    fc.property(picks, fc.constantFrom(0, 1), (choices, initiator) => {
      const quadrant = new Quadrant({ order: choices.length + 1, trapping: 'site' }, { initiator });
      const indexOf = ([i, j]) => quadrant.initiator + i - initiator + (j - 1) * quadrant.steps[1];
      const filled = [[initiator, 1]];
      quadrant.fill(quadrant.initiator);
      for (const choice of choices) {
        const perimeter = filled.flatMap(neighbours).filter((site) => quadrant.isOpen(indexOf(site)));
        const site = perimeter.at(-1 - (choice % perimeter.length));
        const before = quadrant.mark();
        filled.push(site);
        quadrant.fill(indexOf(site));
        largestEnclosed = Math.max(largestEnclosed, quadrant.mark() - before - 1);
      }
      const far = Math.max(...filled.flat()) + 1;
      const sites = Array.from({ length: far * far }, (_, at) => [at % far, 1 + Math.floor(at / far)]);
      const open = () => sites.map((site) => quadrant.isOpen(indexOf(site)));
      expect(open()).toEqual(sites.map(openSites(filled, 'site')));
      quadrant.rewind(0);
      expect(open()).not.toContain(false);
    }),
  );
  expect(largestEnclosed).toBeGreaterThan(8);
});
