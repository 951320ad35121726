import type { LoadState, RunLocation } from './load-state.js';
import { Loader } from './loader.js';
import type { RunData } from './run-data.js';

// A worker serves one run in its life.
let loader: Loader | undefined;

export function load(location: RunLocation, onChange: (state: LoadState) => void): Promise<void> {
  loader = new Loader(location, onChange);
  return loader.load();
}

/** The page asks nothing until it has heard that the run is open. */
export function openRun(): { location: RunLocation; data: RunData } {
  if (!loader?.data) throw new Error('no run is open');
  return { location: loader.location, data: loader.data };
}
