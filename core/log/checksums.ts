import { sha256 as portableSha256 } from '@noble/hashes/sha2.js';

// Node's own SHA-256 is many times faster; browsers have none that is synchronous.
const nodeCrypto = globalThis.process?.getBuiltinModule?.('node:crypto');

export function sha256(first: Uint8Array, second: Uint8Array): Uint8Array {
  const hash = nodeCrypto ? nodeCrypto.createHash('sha256') : portableSha256.create();
  hash.update(first);
  hash.update(second);
  return hash.digest();
}

/** The CRC-32 of zlib and PNG. Bit by bit, as it only ever sees a frame's first bytes. */
export function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (0xedb88320 & -(crc & 1));
  }
  return ~crc >>> 0;
}
