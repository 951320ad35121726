import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';

const root = new URL('../../../', import.meta.url);
const { imports } = JSON.parse(readFileSync(new URL('package.json', root), 'utf8'));

it('imports nothing that a browser lacks', () => {
  const files = new Set([new URL('../../../dist/clients/sdk/index.js', import.meta.url).href]);
  const packages = new Set();
  for (const file of files) {
    const imported = readFileSync(new URL(file), 'utf8').matchAll(/(?:\bfrom |\bimport[ (])'([^']+)'/g);
    for (const [, name] of imported) {
      if (name in imports) files.add(new URL(imports[name].default, root).href);
      else if (name.startsWith('.')) files.add(new URL(name, file).href);
      else packages.add(name.replace(/^((@[^/]+\/)?[^/]+).*/, '$1'));
    }
  }
  expect([...packages].sort()).toEqual(['@noble/hashes', 'immer', 'msgpackr']);
});
