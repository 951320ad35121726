import type { ByteSource } from './byte-source.js';
import { type ChainPosition, type Frame, frameLength, HEAD_BYTES, startsLikeHead } from './frame.js';
import { FrameChain } from './frame-chain.js';
import { ReadAhead } from './read-ahead.js';

const ZERO_SCAN_BYTES = 2 ** 16;

/** Reads and checks frames in order, from any position in the chain. */
export class FrameReader {
  readonly chain: FrameChain;
  private readonly bytes: ReadAhead;

  constructor(
    private readonly source: ByteSource,
    start?: ChainPosition,
  ) {
    this.chain = new FrameChain(start);
    this.bytes = new ReadAhead(source, this.chain.position.offset);
  }

  /** The bytes after the last whole frame. */
  get remainingBytes(): number {
    return this.source.size - this.chain.position.offset;
  }

  /** The next frame, or null at the end of the data or at a torn tail. Throws on damage. Its bytes last until the next call. */
  async next(): Promise<Frame | null> {
    const { chain, remainingBytes } = this;
    if (remainingBytes <= 0) return null;
    const headBytes = await this.bytes.peek(Math.min(HEAD_BYTES, remainingBytes));
    if (headBytes.length < HEAD_BYTES && startsLikeHead(headBytes)) return null;
    if (headBytes[0] === 0 && (await this.isRestZero())) return null;

    const head = chain.readHead(headBytes);
    if (frameLength(head) > remainingBytes) return null;
    return chain.accept(await this.bytes.take(frameLength(head)), head);
  }

  /** After a power cut, some file systems leave zeros where the last writes should be. */
  private async isRestZero(): Promise<boolean> {
    const { source } = this;
    for (let offset = this.chain.position.offset; offset < source.size; offset += ZERO_SCAN_BYTES) {
      const bytes = await source.read(offset, Math.min(ZERO_SCAN_BYTES, source.size - offset));
      if (bytes.some((byte) => byte !== 0)) return false;
    }
    return true;
  }
}
