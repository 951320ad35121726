import { InputError, printable } from '../errors.js';
import type { NetworkData } from '../medium/network-data.js';
import { parseBondList } from './bond-list.js';
import type { IdList } from './id-list.js';
import { type Fluids, parseStatoil } from './statoil.js';
import { STATOIL_PARTS, statoilName } from './statoil-names.js';
import type { NamedBytes } from './text.js';

export interface NetworkOptions extends Fluids {
  readonly inlets?: IdList;
  readonly outlets?: IdList;
}

/** A network from one bond list, or from the four files of a Statoil set in any order. Reads no file. */
export function buildNetwork(files: readonly NamedBytes[], options: NetworkOptions = {}): NetworkData {
  const { inlets, outlets, surfaceTension, contactAngle } = options;
  const names = files.map(({ name }) => statoilName(name));
  if (files.length === 1 && names[0] === null) {
    if (surfaceTension !== undefined || contactAngle !== undefined) {
      throw new InputError(
        'a bond list gives its thresholds, so it takes no surface tension or contact angle',
      );
    }
    return parseBondList(files[0], inlets, outlets);
  }
  if (files.length === 0 || files.length > STATOIL_PARTS.length || names.includes(null)) {
    throw new InputError('a network is one bond list, or the four files of a Statoil set');
  }
  if (inlets !== undefined || outlets !== undefined) {
    throw new InputError('a Statoil set names its own inlets and outlets, so they cannot be given');
  }
  const [node1, node2, link1, link2] = STATOIL_PARTS.map((part) => {
    const file = files[names.findIndex((name) => name?.part === part)];
    if (file) return file;
    throw new InputError(`the Statoil set lacks its file ${printable(`${names[0]?.prefix}_${part}.dat`)}`);
  });
  return parseStatoil({ node1, node2, link1, link2 }, options);
}
