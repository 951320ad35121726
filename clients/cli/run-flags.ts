import type { Command } from 'commander';
import { type RunOptions, readSpecFile } from '../../core/files/load-setup.js';
import { warn } from './output.js';

const FLAGS = {
  size: ['<WxH>', 'a lattice of WxH or WxHxD sites, invaded along its last axis'],
  lattice: ['<shape>', 'square or cubic (default), triangular or honeycomb'],
  periodic: ['', "join a lattice's sides"],
  inlet: ['<inlet>', 'where a lattice starts: face (default), wall or center'],
  seed: ['<integer>', "the seed of a lattice's thresholds; drawn and printed if absent"],
  network: ['<file>', 'a Statoil set, or a CSV of from,to,threshold and optionally id'],
  inlets: ['<ids>', "a CSV network's inlet sites, as a,b,c or @file"],
  outlets: ['<ids>', "a CSV network's outlet sites, as a,b,c or @file"],
  model: ['<model>', 'bond (default) or site'],
  gradient: [
    '<slopes>',
    'add slope times position to thresholds, as x,y[,z]; on a lattice, one number is along the growth',
  ],
  shuffle: ['', "deal a file's thresholds out anew, by the seed"],
  trapping: ['<mode>', 'none (default), site or loop'],
  until: ['<stop>', 'breakthrough (default), exhausted, steps=N, saturation=S or pressure=P'],
} as const satisfies Record<keyof RunOptions, readonly [value: string, description: string]>;

export type RunFlags = { readonly [Name in keyof typeof FLAGS]?: string } & { readonly spec?: string };

/** The flags that describe a run. */
export function addRunFlags(command: Command): void {
  command.argument('[spec]', 'a JSON file with the same keys as these flags, which override it');
  command.option('--spec <file>', 'the spec file, as a flag');
  for (const [name, [value, description]] of Object.entries(FLAGS))
    command.option(
      `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)} ${value}`.trim(),
      description,
    );
}

/** The spec file's settings with the flags' on top. `loadSetup` checks the values. */
export async function runOptionsFrom(specFile: string | undefined, flags: RunFlags): Promise<RunOptions> {
  const path = flags.spec ?? specFile;
  const given = Object.entries(flags).filter(([name]) => Object.hasOwn(FLAGS, name));
  const options: RunOptions = {
    ...(path === undefined ? {} : await readSpecFile(path)),
    ...Object.fromEntries(given),
  };
  if (options.network !== undefined && options.seed !== undefined && !options.shuffle) {
    warn(
      'the seed has no effect on a network, whose thresholds come from its file, unless --shuffle is given',
    );
  }
  return options;
}
