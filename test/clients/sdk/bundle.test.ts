import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';

it('imports nothing that a browser lacks', () => {
  const files = new Set([new URL('../../../dist/clients/sdk/index.js', import.meta.url).href]);
  const packages = new Set();
  for (const file of files) {
    const imports = readFileSync(new URL(file), 'utf8').matchAll(/(?:\bfrom |\bimport[ (])'([^']+)'/g);
    for (const [, name] of imports) {
      if (name.startsWith('.')) files.add(new URL(name, file).href);
      else packages.add(name.replace(/^((@[^/]+\/)?[^/]+).*/, '$1'));
    }
  }
  expect([...packages].sort()).toEqual(['@noble/hashes', 'immer', 'msgpackr']);
});
