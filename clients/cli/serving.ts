import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import type { Server } from '../../server/serve.js';
import { EXIT } from './exit-status.js';
import { interruptible } from './interrupt.js';

export const VIEWER_FOLDER = fileURLToPath(new URL('../web', import.meta.url));

/** Ctrl-C is how a server is meant to end. `announce` runs once it would be heard. */
export async function serveUntilInterrupted(server: Server, announce: () => void): Promise<void> {
  await interruptible((signal) => {
    announce();
    return once(signal, 'abort');
  });
  await server.close();
  process.exitCode = EXIT.success;
}
