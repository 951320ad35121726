/** Random access to a log's bytes: a file, memory, a browser's Blob, a URL. */
export interface ByteSource {
  /** How messages refer to it. */
  readonly name: string;
  /** Its length when it was opened. What is appended later is not seen. */
  readonly size: number;
  /** Gives all the bytes asked for, which lie within `size`. It may put them in `room`, which has that length. */
  read(offset: number, length: number, room?: Uint8Array): Promise<Uint8Array>;
  close?(): Promise<void>;
}

export function memorySource(bytes: Uint8Array, name = 'the data'): ByteSource {
  return {
    name,
    size: bytes.length,
    read: async (offset, length) => bytes.subarray(offset, offset + length),
  };
}
