import { spawnSync } from 'node:child_process';
import { describe, it } from 'vitest';

/** A suite that needs something installed. It is skipped by name without it, and fails in CI. */
export function describeWith(tool, isPresent, name, suite) {
  if (isPresent) return describe(name, suite);
  if (process.env.CI) {
    return it(name, () => {
      throw new Error(`${tool} is absent, and CI needs it`);
    });
  }
  process.stderr.write(`skipped "${name}": ${tool} is absent\n`);
  return describe.skip(name, suite);
}

/** A Python that has these modules. Debian's packages serve only the system's own. */
export function findPython(...modules) {
  const hasModules = (python) => spawnSync(python, ['-c', `import ${modules.join(', ')}`]).status === 0;
  return ['python3', '/usr/bin/python3'].find(hasModules);
}
