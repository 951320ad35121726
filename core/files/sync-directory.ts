import { open } from 'node:fs/promises';

/** Makes a new file's name durable. Windows cannot open a directory, and has no need to. */
export async function syncDirectory(path: string): Promise<void> {
  const directory = await open(path, 'r').catch(() => null);
  await directory?.sync().catch(() => {});
  await directory?.close();
}
