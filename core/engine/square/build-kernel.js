// Compiles kernel/ to WebAssembly, and writes it as a module, so that the engine needs no file to load it.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

let binary;
const { error } = await asc.main(
  [
    'kernel/main.ts',
    '--baseDir',
    here('.'),
    '-o',
    'kernel.wasm',
    '-O3',
    '--noAssert',
    '--runtime',
    'stub',
    '--enable',
    'simd',
    '--use',
    'abort=',
  ],
  {
    stderr: process.stderr,
    writeFile: (_name, contents) => {
      binary = contents;
    },
  },
);
if (error) throw error;
const base64 = Buffer.from(binary).toString('base64');
writeFileSync(here('kernel.generated.ts'), `export const KERNEL_BASE64: string =\n  '${base64}';\n`);
