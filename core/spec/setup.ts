import type { Medium } from '../medium/medium.js';
import { Network } from '../medium/network.js';
import type { NetworkData } from '../medium/network-data.js';
import { SquareLattice } from '../medium/square-lattice.js';
import { parseSize, parseSpec, type RunSpec } from './run-spec.js';

/** All that decides a run. */
export interface Setup {
  readonly spec: RunSpec;
  readonly medium: Medium;
}

/** Checks a description, and builds its medium: the given network, or else a lattice. Reads no file. */
export function createSetup(fields: Readonly<Record<string, unknown>>, network?: NetworkData): Setup {
  if (network) return { spec: parseSpec(fields, 'network'), medium: new Network(network) };
  const spec = parseSpec(fields, 'lattice');
  const [width, height] = parseSize(spec.size);
  return { spec, medium: new SquareLattice(width, height, spec.inlet ?? 'face', spec.seed ?? 0) };
}
