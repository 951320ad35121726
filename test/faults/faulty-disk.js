// Preloaded into the command. SEEP_FAULT=KIND:N strikes at its Nth write, sync or truncation, from 0.
// KIND is SIGKILL or an error code. Writes are short, and one that is struck gets half way.
import { open } from 'node:fs/promises';

const WRITE_BYTES = 512;
const [kind, moment] = process.env.SEEP_FAULT.split(':');
const probe = await open(import.meta.filename);
const fileHandle = Object.getPrototypeOf(probe);
await probe.close();

let calls = 0;
for (const name of ['write', 'datasync', 'sync', 'truncate']) {
  const original = fileHandle[name];
  fileHandle[name] = async function (...args) {
    if (name === 'write') args[2] = Math.min(args[2], WRITE_BYTES);
    if (calls++ !== Number(moment)) return original.apply(this, args);
    if (name === 'write') await original.apply(this, args.with(2, args[2] >> 1));
    if (kind === 'SIGKILL') process.kill(process.pid, kind);
    throw Object.assign(new Error(kind), { code: kind });
  };
}
