import { describe, expect, it } from 'vitest';
import { boxDimension } from '../../../../core/analysis/boundary/box-dimension.js';
import { errorOfMean, jackknifeError, meanOf, pooledAndSingle } from '../../../support/pooled.js';

describe('pooled box counts', () => {
  it('equal those of runs made one by one, some of which miss a column', async () => {
    const { pooled, single } = await pooledAndSingle('boundary', { zTo: 63 }, { size: '64x40', runs: 20 });
    const { boxSizes, fit } = single[0];
    expect(pooled).toMatchObject({ runs: 20, L: 32, rows: 32, elements: 'sites', boxSizes, fit });
    const meanBoxes = (lines) => boxSizes.map((_, at) => meanOf(lines.map(({ boxes }) => boxes[at])));
    const dimension = (lines) => boxDimension(boxSizes, meanBoxes(lines), fit);
    for (const z of [0, 13, 63]) {
      const lines = single.map((result) => result.lines[z]);
      const sites = lines.map((line) => line.sites);
      const fits = lines.map((line) => line.dimension).filter((value) => value !== null);
      const line = pooled.lines[z];
      expect(line).toMatchObject({ z, sites: meanOf(sites), boxes: meanBoxes(lines) });
      expect(line.sitesError).toBeCloseTo(errorOfMean(sites), 10);
      expect(line.dimension).toBeCloseTo(dimension(lines), 10);
      expect(line.error).toBeCloseTo(jackknifeError(lines, dimension), 10);
      expect(line.perRun.runs).toBe(fits.length);
      expect(line.perRun.dimension).toBeCloseTo(meanOf(fits), 10);
      if (fits.length === 20) expect(line.perRun.error).toBeCloseTo(errorOfMean(fits), 10);
    }
    expect(pooled.lines[63].perRun.runs).toBeLessThan(20);
  });

  it('have no dimension where no run came, and no error from one run', async () => {
    const { pooled } = await pooledAndSingle(
      'boundary',
      { zTo: 63 },
      { size: '64x64', runs: 1, until: 'steps=3' },
    );
    expect(pooled.lines[63]).toMatchObject({
      sites: 0,
      sitesError: null,
      dimension: null,
      error: null,
      perRun: { runs: 0, dimension: null, error: null },
    });
  });
});
