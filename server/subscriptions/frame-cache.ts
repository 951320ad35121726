const CACHE_BYTES = 8 * 2 ** 20;
/** What an entry costs beside its frame, so that tiny frames cannot pile up. */
const ENTRY_BYTES = 512;

/** The frames read last. Live subscribers all want the same one, so it is read once and sent as it is. */
export class FrameCache {
  private readonly entries = new Map<string, { readonly frame: Promise<Uint8Array>; bytes: number }>();
  private bytes = 0;

  get(key: string, read: () => Promise<Uint8Array>): Promise<Uint8Array> {
    const known = this.entries.get(key);
    if (known) return known.frame;
    const entry = { frame: read(), bytes: 0 };
    this.entries.set(key, entry);
    entry.frame.then(
      ({ length }) => {
        if (this.entries.get(key) !== entry) return;
        entry.bytes = length + ENTRY_BYTES;
        this.bytes += entry.bytes;
        this.evict();
      },
      () => this.entries.get(key) === entry && this.entries.delete(key),
    );
    return entry.frame;
  }

  /** Drops the frames whose keys end so, once nobody is left to want them. */
  forget(keyEnding: string): void {
    for (const [key, { bytes }] of this.entries) {
      if (!key.endsWith(keyEnding)) continue;
      this.entries.delete(key);
      this.bytes -= bytes;
    }
  }

  private evict(): void {
    for (const [key, { bytes }] of this.entries) {
      if (this.bytes <= CACHE_BYTES) return;
      this.entries.delete(key);
      this.bytes -= bytes;
    }
  }
}
