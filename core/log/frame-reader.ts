import type { ByteSource } from './byte-source.js';
import { type ChainPosition, type Frame, frameLength, HEAD_BYTES, startsLikeHead } from './frame.js';
import { FrameChain } from './frame-chain.js';

const FIRST_READ_BYTES = 2 ** 16;
const LARGEST_READ_BYTES = 2 ** 21;

/** Reads and checks frames in order, from any position in the chain. */
export class FrameReader {
  readonly chain: FrameChain;
  private window: Uint8Array = new Uint8Array(0);
  private windowOffset = 0;
  private readBytes = FIRST_READ_BYTES;

  constructor(
    private readonly source: ByteSource,
    start?: ChainPosition,
  ) {
    this.chain = new FrameChain(start);
  }

  /** The bytes after the last whole frame. */
  get remainingBytes(): number {
    return this.source.size - this.chain.position.offset;
  }

  /** The next frame, or null at the end of the data or at a torn tail. Throws on damage. */
  async next(): Promise<Frame | null> {
    const { chain, remainingBytes } = this;
    if (remainingBytes <= 0) return null;
    const { offset } = chain.position;
    const headBytes = await this.bytesAt(offset, Math.min(HEAD_BYTES, remainingBytes));
    if (headBytes.length < HEAD_BYTES && startsLikeHead(headBytes)) return null;
    if (headBytes[0] === 0 && (await this.isZeroFrom(offset))) return null;

    const head = chain.readHead(headBytes);
    if (frameLength(head) > remainingBytes) return null;
    return chain.accept(await this.bytesAt(offset, frameLength(head)), head);
  }

  /** After a power cut, some file systems leave zeros where the last writes should be. */
  private async isZeroFrom(start: number): Promise<boolean> {
    const { size } = this.source;
    for (let offset = start; offset < size; offset += FIRST_READ_BYTES) {
      const bytes = await this.bytesAt(offset, Math.min(FIRST_READ_BYTES, size - offset));
      if (bytes.some((byte) => byte !== 0)) return false;
    }
    return true;
  }

  private async bytesAt(offset: number, length: number): Promise<Uint8Array> {
    if (offset < this.windowOffset || offset + length > this.windowOffset + this.window.length) {
      // Reads grow, so that a seek stays cheap and a full pass makes few of them.
      const wanted = Math.min(Math.max(length, this.readBytes), this.source.size - offset);
      this.window = await this.source.read(offset, wanted);
      this.windowOffset = offset;
      this.readBytes = Math.min(2 * this.readBytes, LARGEST_READ_BYTES);
    }
    const start = offset - this.windowOffset;
    return this.window.subarray(start, start + length);
  }
}
