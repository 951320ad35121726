import { deferFailure } from '../defer-failure.js';
import type { ByteSource } from './byte-source.js';
import { concatBytes } from './bytes.js';

const FIRST_READ_BYTES = 2 ** 16;
const LARGEST_READ_BYTES = 2 ** 20;

/** Reads a source front to back. Reads grow and run ahead, so a seek stays cheap and a full pass never waits. */
export class ReadAhead {
  private window: Uint8Array = new Uint8Array(0);
  private readBytes = FIRST_READ_BYTES;
  private coming: Promise<Uint8Array> | null = null;

  constructor(
    private readonly source: ByteSource,
    /** Where the bytes not yet in the window begin. */
    private unreadOffset: number,
  ) {}

  /** The next `length` bytes, which must lie inside the source. */
  async take(length: number): Promise<Uint8Array> {
    const parts: Uint8Array[] = [];
    let missing = length;
    while (missing > this.window.length) {
      if (this.window.length > 0) parts.push(this.window);
      missing -= this.window.length;
      await this.refill();
    }
    const last = this.window.subarray(0, missing);
    this.window = this.window.subarray(missing);
    return parts.length === 0 ? last : concatBytes([...parts, last]);
  }

  /** What `take` would give, left in place. */
  async peek(length: number): Promise<Uint8Array> {
    while (this.window.length < length) {
      const rest = this.window;
      await this.refill();
      if (rest.length > 0) this.window = concatBytes([rest, this.window]);
    }
    return this.window.subarray(0, length);
  }

  private async refill(): Promise<void> {
    this.window = await (this.coming ?? this.read());
    this.unreadOffset += this.window.length;
    const isStreaming = this.readBytes === LARGEST_READ_BYTES && this.unreadOffset < this.source.size;
    this.coming = isStreaming ? deferFailure(this.read()) : null;
    this.readBytes = Math.min(2 * this.readBytes, LARGEST_READ_BYTES);
  }

  private read(): Promise<Uint8Array> {
    return this.source.read(
      this.unreadOffset,
      Math.min(this.readBytes, this.source.size - this.unreadOffset),
    );
  }
}
