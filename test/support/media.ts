import fc from 'fast-check';
import { createSetup } from '../../core/spec/setup.js';

/** A network from bonds `[from, to, x]`, with sites by index. */
export function networkOf(siteCount, bonds, inlets, outlets, extra = {}) {
  return {
    siteCount,
    from: Int32Array.from(bonds, (bond) => bond[0]),
    to: Int32Array.from(bonds, (bond) => bond[1]),
    thresholds: Float64Array.from(bonds, (bond) => bond[2]),
    inlets: Int32Array.from(inlets),
    outlets: Int32Array.from(outlets),
    ...extra,
  };
}

/** The worked example of docs/model.md: inlet A, outlet H. */
export function exampleSetup(fields = {}) {
  const names = [...'ABCDEFGH'];
  const bonds = ['AB.5', 'AC.8', 'BD.2', 'BE.4', 'DF.1', 'EG.6', 'GC.9', 'CH.3', 'DE.7'].map((text) => [
    names.indexOf(text[0]),
    names.indexOf(text[1]),
    Number(text.slice(2)),
  ]);
  return createSetup({ until: 'exhausted', ...fields }, networkOf(8, bonds, [0], [7], { siteIds: names }));
}

const rules = {
  trapping: fc.constantFrom('none', 'site'),
  until: fc.oneof(
    fc.constant('breakthrough'),
    { weight: 2, arbitrary: fc.constant('exhausted') },
    fc.nat(80).map((steps) => `steps=${steps}`),
    fc.nat(20).map((twentieths) => `saturation=${twentieths / 20}`),
  ),
};

export const latticeSetups = fc
  .record({
    size: fc.tuple(fc.integer({ min: 1, max: 14 }), fc.integer({ min: 2, max: 14 })),
    inlet: fc.constantFrom('face', 'wall', 'center'),
    seed: fc.maxSafeInteger(),
    ...rules,
  })
  .filter(({ size, inlet }) => inlet !== 'center' || Math.min(...size) >= 3)
  .map((fields) => createSetup(fields));

/** Small graphs, so that ties, parallel bonds, self-loops, isolated sites and shared roles are common. */
export const networkSetups = fc.integer({ min: 1, max: 30 }).chain((siteCount) => {
  const site = fc.nat(siteCount - 1);
  const siteOrHub = fc.oneof({ weight: 5, arbitrary: site }, fc.constant(siteCount - 1));
  const threshold = fc.oneof(
    fc.integer({ min: -2, max: 3 }),
    fc.double({ min: -1e3, max: 1e3, noNaN: true }),
  );
  return fc
    .record({
      bonds: fc.array(
        fc.tuple(
          site,
          siteOrHub,
          threshold.map((x) => x + 0),
        ),
        { maxLength: 3 * siteCount, size: 'max' },
      ),
      inlets: fc.array(site, { minLength: 1, maxLength: 3 }),
      outlets: fc.array(siteOrHub, { maxLength: 3 }),
      volumes: fc.option(
        fc.array(fc.integer({ min: 1, max: 9 }), { minLength: siteCount, maxLength: siteCount }),
      ),
      fields: fc.record(rules),
    })
    .map(({ bonds, inlets, outlets, volumes, fields }) =>
      createSetup(
        fields,
        networkOf(siteCount, bonds, inlets, outlets, volumes && { volumes: Float64Array.from(volumes) }),
      ),
    );
});

export const setups = fc.oneof(latticeSetups, networkSetups);
