/** Things that subscribers share by key. Each lives from its first user's coming to its last one's going. */
export class Shared<Thing extends { readonly hasFailed?: boolean; close(): Promise<void> }> {
  private readonly entries = new Map<string, { readonly thing: Thing; users: number }>();

  async use(key: string, create: () => Thing, work: (thing: Thing) => Promise<void>): Promise<void> {
    const known = this.entries.get(key);
    // A stalled user may hold on to a failed thing, which must not fail those who come later.
    const entry = known && !known.thing.hasFailed ? known : { thing: create(), users: 0 };
    this.entries.set(key, entry);
    entry.users++;
    try {
      await work(entry.thing);
    } finally {
      if (--entry.users === 0) {
        if (this.entries.get(key) === entry) this.entries.delete(key);
        await entry.thing.close();
      }
    }
  }
}
