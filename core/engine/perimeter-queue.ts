import { type Medium, NONE } from '../medium/medium.js';

const BUCKETS = 2 ** 15;
const CEILING_RISE = BUCKETS / 64;
const PARKING_CHUNK = 2 ** 16;

// A node's fields in `nodes`. Node 0 stands for "none".
const BOND = 0;
const BIRTH = 1;
const CHILD = 2;
const SIBLING = 3;

/**
 * The perimeter, ordered by (x, bond). Thresholds map to buckets, and a three-level bitmap finds the
 * lowest one in use. Each bucket is a pairing heap, so ties and clusters cost O(log n), never O(n).
 *
 * Most bonds lie above the percolation threshold and are never invaded. Those at or above a ceiling are
 * only parked in a list, and the ceiling rises when nothing is left below it.
 */
export class PerimeterQueue {
  /** The birth of the bond that `pop` last returned. */
  poppedBirth = 0;

  private readonly least: number;
  private readonly bucketsPerUnit: number;
  private readonly roots = new Int32Array(BUCKETS);
  private readonly usedBuckets = new Int32Array(BUCKETS / 32);
  private readonly usedWords = new Int32Array(BUCKETS / 1024);
  private usedBlocks = 0;

  private nodes = new Int32Array(4 * 1024);
  private thresholds = new Float64Array(1024);
  private nodeCount = 1;
  private freeNode = 0;

  private ceiling = CEILING_RISE;
  private fullChunks: Int32Array[] = [];
  private chunk = new Int32Array(PARKING_CHUNK);
  private chunkLength = 0;

  constructor(private readonly medium: Medium) {
    const [least, greatest] = medium.thresholdRange;
    const scale = (BUCKETS - 1) / (greatest - least);
    this.least = least;
    // With no spread, or one that overflows, everything goes to bucket 0.
    this.bucketsPerUnit = Number.isFinite(scale) ? scale : 0;
  }

  push(bond: number, birth: number): void {
    const x = this.medium.threshold(bond);
    const bucket = ((x - this.least) * this.bucketsPerUnit) | 0;
    if (bucket >= this.ceiling) {
      if (this.chunkLength === PARKING_CHUNK) this.startChunk();
      this.chunk[this.chunkLength] = bond;
      this.chunk[this.chunkLength + 1] = birth;
      this.chunkLength += 2;
      return;
    }

    let node = this.freeNode;
    if (node === 0) node = this.createNode();
    const { nodes, roots } = this;
    this.freeNode = nodes[4 * node + SIBLING];
    nodes[4 * node + BOND] = bond;
    nodes[4 * node + BIRTH] = birth;
    nodes[4 * node + CHILD] = 0;
    this.thresholds[node] = x;

    const root = roots[bucket];
    roots[bucket] = root === 0 ? node : this.meld(root, node);
    this.usedBuckets[bucket >> 5] |= 1 << bucket;
    this.usedWords[bucket >> 10] |= 1 << (bucket >> 5);
    this.usedBlocks |= 1 << (bucket >> 10);
  }

  /** Removes and returns the least bond, or NONE. */
  pop(): number {
    if (this.usedBlocks === 0 && !this.raiseCeiling()) return NONE;
    const { nodes, usedBuckets, usedWords } = this;
    const block = lowestBit(this.usedBlocks);
    const word = (block << 5) | lowestBit(usedWords[block]);
    const bucket = (word << 5) | lowestBit(usedBuckets[word]);

    const node = this.roots[bucket];
    const child = nodes[4 * node + CHILD];
    if (child === 0) {
      // Clears each level's bit if the level below became empty, without a branch to mispredict.
      this.roots[bucket] = 0;
      usedBuckets[word] ^= 1 << bucket;
      usedWords[block] ^= +(usedBuckets[word] === 0) << word;
      this.usedBlocks ^= +(usedWords[block] === 0) << block;
    } else {
      this.roots[bucket] = this.meldSiblings(child);
    }
    nodes[4 * node + SIBLING] = this.freeNode;
    this.freeNode = node;
    this.poppedBirth = nodes[4 * node + BIRTH];
    return nodes[4 * node + BOND];
  }

  private meld(first: number, second: number): number {
    const { nodes, thresholds } = this;
    const firstWins =
      thresholds[first] < thresholds[second] ||
      (thresholds[first] === thresholds[second] && nodes[4 * first + BOND] < nodes[4 * second + BOND]);
    const parent = firstWins ? first : second;
    const child = first + second - parent;
    nodes[4 * child + SIBLING] = nodes[4 * parent + CHILD];
    nodes[4 * parent + CHILD] = child;
    return parent;
  }

  /** The two passes of a pairing heap: pair up from the left, then meld the pairs from the right. */
  private meldSiblings(firstSibling: number): number {
    const { nodes } = this;
    let pairs = 0;
    for (let node = firstSibling; node !== 0; ) {
      const partner = nodes[4 * node + SIBLING];
      const next = partner === 0 ? 0 : nodes[4 * partner + SIBLING];
      const pair = partner === 0 ? node : this.meld(node, partner);
      nodes[4 * pair + SIBLING] = pairs;
      pairs = pair;
      node = next;
    }
    let root = pairs;
    for (let pair = nodes[4 * root + SIBLING]; pair !== 0; ) {
      const next = nodes[4 * pair + SIBLING];
      root = this.meld(root, pair);
      pair = next;
    }
    return root;
  }

  private createNode(): number {
    if (this.nodeCount === this.thresholds.length) {
      const nodes = new Int32Array(2 * this.nodes.length);
      const thresholds = new Float64Array(2 * this.thresholds.length);
      nodes.set(this.nodes);
      thresholds.set(this.thresholds);
      this.nodes = nodes;
      this.thresholds = thresholds;
    }
    return this.nodeCount++;
  }

  private startChunk(): void {
    this.fullChunks.push(this.chunk);
    this.chunk = new Int32Array(PARKING_CHUNK);
    this.chunkLength = 0;
  }

  /** Offers the parked bonds again under ever higher ceilings, until one is queued or none is left. */
  private raiseCeiling(): boolean {
    while (this.usedBlocks === 0 && this.ceiling < BUCKETS) {
      this.ceiling += CEILING_RISE;
      const chunks = this.fullChunks;
      chunks.push(this.chunk.slice(0, this.chunkLength));
      this.fullChunks = [];
      this.chunkLength = 0;
      for (let chunk = chunks.pop(); chunk; chunk = chunks.pop()) {
        for (let index = 0; index < chunk.length; index += 2) this.push(chunk[index], chunk[index + 1]);
      }
    }
    return this.usedBlocks !== 0;
  }
}

function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}
