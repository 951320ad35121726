import { nodalCalculus } from '../../../../core/theory/rts/nodal-calculus.js';
import { RtsState } from '../../../../core/theory/rts/rts-state.js';

export const neighbours = ([i, j]) =>
  [
    [i + 1, j],
    [i, j + 1],
    [i - 1, j],
    [i, j - 1],
  ].filter(([x, y]) => x >= 0 && y >= 1);

/** Whether an empty site can be filled: with trapping, only if it has a way out past the cluster. */
export function openSites(filled, trapping) {
  const taken = new Set(filled.map(String));
  if (trapping === 'none') return (site) => !taken.has(String(site));
  const far = Math.max(...filled.flat()) + 1;
  const outside = new Map([[`${far},${far}`, [far, far]]]);
  for (const site of outside.values()) {
    for (const next of neighbours(site))
      if (Math.max(...next) <= far && !taken.has(String(next))) outside.set(String(next), next);
  }
  return (site) => Math.max(...site) > far || outside.has(String(site));
}

/** The chance of filling the target by each n from 2: every path on its own, with a density for each bond. */
export function naiveHits({ order, trapping, initiator, hasSibling }) {
  const target = [1 - initiator, 1];
  const hits = Array(order - 1).fill(0);
  function walk(filled, bondsBefore, stateBefore, weight) {
    const fresh = neighbours(filled.at(-1));
    if (hasSibling && filled.length === 1) fresh.push(target);
    const bonds = [...bondsBefore, ...fresh];
    const counts = bonds.map(openSites(filled, trapping)).map(Number);
    const state = fresh.reduce((sofar) => sofar.withFresh(1), stateBefore).withCounts(counts);
    for (const [bond, site] of bonds.entries()) {
      const isHit = String(site) === String(target);
      if (counts[bond] === 0 || (!isHit && filled.length + 1 === order)) continue;
      const grown = state.grow(bond);
      if (!isHit) walk([...filled, site], bonds, grown.state, weight * grown.chance);
      else for (let n = filled.length + 1; n <= order; n++) hits[n - 2] += weight * grown.chance;
    }
  }
  walk([[initiator, 1]], [], new RtsState(nodalCalculus([0, 0.5], 20)), 1);
  return hits;
}

export const VARIANTS = ['young', 'sibling'].flatMap((reading) =>
  ['none', 'site'].map((trapping) => ({ reading, trapping })),
);
