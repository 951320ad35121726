import { InputError } from '../errors.js';
import type { Medium } from '../medium/medium.js';

/** The size of a medium that must have a wall at column 0. `user` names what needs it. */
export function planeLatticeSize({ kind, size }: Medium, user: string): { width: number; height: number } {
  if (size?.length === 2) return { width: size[0], height: size[1] };
  throw new InputError(`${user} needs a WxH lattice, whose column 0 is the wall; this run is on a ${kind}`);
}
