import { ExactSums, type StoredSum } from './exact-sums.js';
import { JackknifePool } from './jackknife.js';
import { type EnsemblePlan, memberCount } from './plan.js';
import type { MemberOutcome } from './run-members.js';

/** Run i of a size goes to block i modulo this. It is part of the stored format. */
export const BLOCKS = 64;
const DIGEST_BYTES = 32;

type StoredTally = Readonly<Record<string, readonly StoredSum[]>>;

/** A gathering as JSON. */
export interface StoredGathering {
  readonly members: readonly (readonly [member: number, steps: number, digest: string])[];
  /** For each size: its first run's results, or null; and for each block and analyzer, the sums. */
  readonly sizes: readonly {
    readonly examples: readonly unknown[] | null;
    readonly blocks: readonly (readonly StoredTally[])[];
  }[];
}

/** The runs of an ensemble that have come in, in any order. Beside their sums it keeps 36 bytes a run. */
export class Gathering {
  count = 0;
  /** Whether any of it came from a file, whose checksum may have been made anew. */
  hasStored = false;
  /** One more than a member's steps; 0 until it has come in. */
  private readonly steps: Uint32Array;
  private readonly digests: Buffer;
  private readonly sizes: {
    examples: readonly unknown[] | null;
    readonly blocks: Map<string, ExactSums>[][];
  }[];

  constructor(readonly plan: EnsemblePlan) {
    this.steps = new Uint32Array(memberCount(plan));
    this.digests = Buffer.alloc(DIGEST_BYTES * memberCount(plan));
    this.sizes = plan.specs.map(() => ({
      examples: null,
      blocks: Array.from({ length: Math.min(BLOCKS, plan.runs) }, () => plan.analyzers.map(() => new Map())),
    }));
  }

  has(member: number): boolean {
    return this.steps[member] > 0;
  }

  member(member: number): { steps: number; digest: string } {
    return {
      steps: this.steps[member] - 1,
      digest: this.digests.toString('hex', DIGEST_BYTES * member, DIGEST_BYTES * (member + 1)),
    };
  }

  /** A run that comes in a second time, as it may when a worker was presumed dead, is not counted again. */
  add({ member, steps, digest, tallies, examples }: MemberOutcome): void {
    if (this.has(member)) return;
    this.note(member, steps, digest);
    const size = this.sizes[Math.floor(member / this.plan.runs)];
    size.examples ??= examples ?? null;
    addTallies(size.blocks[(member % this.plan.runs) % BLOCKS], tallies);
  }

  /** Takes in a stored gathering of the same plan, with none of the members that this one has. */
  absorb(stored: StoredGathering): void {
    this.hasStored = true;
    for (const [member, steps, digest] of stored.members) this.note(member, steps, digest);
    for (const [index, { examples, blocks }] of stored.sizes.entries()) {
      this.sizes[index].examples ??= examples;
      for (const [block, tallies] of blocks.entries()) addTallies(this.sizes[index].blocks[block], tallies);
    }
  }

  store(): StoredGathering {
    const members: [number, number, string][] = [];
    for (let member = 0; member < this.steps.length; member++) {
      if (!this.has(member)) continue;
      const { steps, digest } = this.member(member);
      members.push([member, steps, digest]);
    }
    const storeBlock = (block: Map<string, ExactSums>[]) =>
      block.map((sums) => listsOf(sums, (list) => list.toJSON()));
    return {
      members,
      sizes: this.sizes.map(({ examples, blocks }) => ({ examples, blocks: blocks.map(storeBlock) })),
    };
  }

  /** One analyzer's sums for one size, once all its runs have come in. */
  pool(size: number, analyzer: number): { pool: JackknifePool; example: unknown } {
    const { examples, blocks } = this.sizes[size];
    const pool = new JackknifePool(
      blocks.map((block, index) => ({
        runs: Math.ceil((this.plan.runs - index) / BLOCKS),
        sums: listsOf(block[analyzer], (list) => list.values()),
      })),
    );
    return { pool, example: examples?.[analyzer] };
  }

  private note(member: number, steps: number, digest: string): void {
    this.steps[member] = steps + 1;
    this.digests.write(digest, DIGEST_BYTES * member, DIGEST_BYTES, 'hex');
    this.count++;
  }
}

function addTallies(block: readonly Map<string, ExactSums>[], tallies: readonly StoredTally[]): void {
  for (const [analyzer, tally] of tallies.entries()) {
    for (const [name, terms] of Object.entries(tally)) {
      const sums = block[analyzer].get(name) ?? new ExactSums();
      block[analyzer].set(name, sums);
      sums.add(terms);
    }
  }
}

function listsOf<List>(sums: Map<string, ExactSums>, read: (list: ExactSums) => List): Record<string, List> {
  return Object.fromEntries([...sums].map(([name, list]) => [name, read(list)]));
}
