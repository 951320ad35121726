import { allocate } from './memory';

// The design of ../../graph/bucket-queue.ts. One seed never gives two bonds the same word, so no tie arises.

@unmanaged
export class Entry {
  word: u32;
  /** Twice the bond, plus 1 if the bond leads from its far end back to the cluster. */
  item: i32;
  birth: i32;
  child: usize;
  sibling: usize;
}

const BUCKET_SHIFT = 18;
const ROOT_BYTES = 4 << (32 - BUCKET_SHIFT);
const roots = memory.data(ROOT_BYTES, 16);
const usedBuckets = memory.data(ROOT_BYTES >> 5, 16);
const usedWords = memory.data(ROOT_BYTES >> 11, 16);
let usedBlocks: u32 = 0;
let freeEntry: usize = 0;

function entryAt(address: usize): Entry {
  return changetype<Entry>(address);
}

export function startQueue(): void {
  memory.fill(roots, 0, ROOT_BYTES);
  memory.fill(usedBuckets, 0, ROOT_BYTES >> 5);
  memory.fill(usedWords, 0, ROOT_BYTES >> 11);
  usedBlocks = 0;
  freeEntry = 0;
}

export function isEmpty(): bool {
  return usedBlocks === 0;
}

export function push(word: u32, item: i32, birth: i32): void {
  const address = freeEntry === 0 ? allocate(offsetof<Entry>()) : freeEntry;
  const entry = entryAt(address);
  freeEntry = entry.sibling;
  entry.word = word;
  entry.item = item;
  entry.birth = birth;
  entry.child = 0;

  const bucket = word >> BUCKET_SHIFT;
  const root = load<usize>(bucket << 2, roots);
  store<usize>(bucket << 2, root === 0 ? address : meld(root, address), roots);
  const wordAt = (bucket >> 6) << 3;
  const blockAt = (bucket >> 12) << 3;
  store<u64>(wordAt, load<u64>(wordAt, usedBuckets) | ((<u64>1) << bucket), usedBuckets);
  store<u64>(blockAt, load<u64>(blockAt, usedWords) | ((<u64>1) << (bucket >> 6)), usedWords);
  usedBlocks |= 1 << (bucket >> 12);
}

/** Removes the least entry, which stays readable until the next push. */
export function pop(): Entry {
  const block = ctz(usedBlocks);
  const words = load<u64>(block << 3, usedWords);
  const word = (block << 6) | <u32>ctz(words);
  const buckets = load<u64>(word << 3, usedBuckets);
  const bucket = (word << 6) | <u32>ctz(buckets);

  const address = load<usize>(bucket << 2, roots);
  const entry = entryAt(address);
  if (entry.child === 0) {
    const bucketsLeft = buckets & (buckets - 1);
    const wordsLeft = words & (words - <u64>(bucketsLeft === 0));
    store<u64>(word << 3, bucketsLeft, usedBuckets);
    store<u64>(block << 3, wordsLeft, usedWords);
    usedBlocks &= usedBlocks - <u32>(wordsLeft === 0);
    store<usize>(bucket << 2, 0, roots);
  } else {
    store<usize>(bucket << 2, meldSiblings(entry.child), roots);
  }
  entry.sibling = freeEntry;
  freeEntry = address;
  return entry;
}

function meld(first: usize, second: usize): usize {
  const parent = select<usize>(first, second, entryAt(first).word < entryAt(second).word);
  const child = first ^ second ^ parent;
  entryAt(child).sibling = entryAt(parent).child;
  entryAt(parent).child = child;
  return parent;
}

function meldSiblings(firstSibling: usize): usize {
  let pairs: usize = 0;
  for (let address = firstSibling; address !== 0; ) {
    const partner = entryAt(address).sibling;
    const next: usize = partner === 0 ? 0 : entryAt(partner).sibling;
    const pair = partner === 0 ? address : meld(address, partner);
    entryAt(pair).sibling = pairs;
    pairs = pair;
    address = next;
  }
  let root = pairs;
  for (let pair = entryAt(root).sibling; pair !== 0; ) {
    const next = entryAt(pair).sibling;
    root = meld(root, pair);
    pair = next;
  }
  return root;
}
