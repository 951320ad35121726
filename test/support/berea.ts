import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe } from 'vitest';

export const BEREA_FOLDER = fileURLToPath(new URL('../../../shared/reference/berea/', import.meta.url));
export const BEREA = `${BEREA_FOLDER}Berea`;

/** A suite that needs the Berea network, which is not part of the project. */
export function describeWithBerea(name, suite) {
  if (existsSync(`${BEREA}_link1.dat`)) return describe(name, suite);
  process.stderr.write(`skipped "${name}": ../shared/reference/berea is absent\n`);
  return describe.skip(name, suite);
}
