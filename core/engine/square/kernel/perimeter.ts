import { bitAt } from './bits';
import { columnOf, isInner, siteCount, width } from './lattice';
import { push } from './queue';

// A site's four bonds fill the lanes of a vector in the order left, right, down, up.
const words = memory.data(16, 16);
const itemOffsets = memory.data(16, 16);
let firstKey: i32 = 0;
let secondKey: i32 = 0;
let ceiling: u32 = 0;

export function startPerimeter(first: i32, second: i32, greatestWord: u32): void {
  ceiling = greatestWord;
  firstKey = first;
  secondKey = second;
  v128.store(itemOffsets, i32x4(-3, 0, 3 - 4 * width, 2));
}

/** Queues the site's bonds that lead to open sites and do not lie above the ceiling. */
export function offerBonds(closed: usize, site: i32, step: i32): void {
  const bonds = i32x4.shr_s(i32x4.add(i32x4.splat(4 * site), v128.load(itemOffsets)), 1);
  const random = randomWords(bonds);
  v128.store(words, random);
  const isLow = i32x4.le_u(random, i32x4.splat(ceiling));
  const blocked = isInner(site) ? inline.always(innerBlocked(closed, site)) : edgeBlocked(closed, site);
  for (let lanes = i32x4.bitmask(isLow) & ~blocked; lanes !== 0; lanes &= lanes - 1) {
    const lane = ctz(lanes) << 2;
    inline.always(push(load<u32>(lane, words), 4 * site + load<i32>(lane, itemOffsets), step));
  }
}

/** `randomWord` of core/medium/generator.ts, four at a time. */
function randomWords(indices: v128): v128 {
  let z = i32x4.add(indices, i32x4.splat(firstKey));
  z = i32x4.mul(v128.xor(z, i32x4.shr_u(z, 17)), i32x4.splat(0xed5ad4bb));
  z = i32x4.add(v128.xor(z, i32x4.shr_u(z, 11)), i32x4.splat(secondKey));
  z = i32x4.mul(z, i32x4.splat(0xac4c1b51));
  z = i32x4.mul(v128.xor(z, i32x4.shr_u(z, 15)), i32x4.splat(0x31848bab));
  return v128.xor(z, i32x4.shr_u(z, 14));
}

function innerBlocked(closed: usize, site: i32): i32 {
  return (
    bitAt(closed, site - 1) |
    (bitAt(closed, site + 1) << 1) |
    (bitAt(closed, site - width) << 2) |
    (bitAt(closed, site + width) << 3)
  );
}

function edgeBlocked(closed: usize, site: i32): i32 {
  const column = columnOf(site);
  return (
    (column > 0 ? bitAt(closed, site - 1) : 1) |
    ((column < width - 1 ? bitAt(closed, site + 1) : 1) << 1) |
    ((site >= width ? bitAt(closed, site - width) : 1) << 2) |
    ((site < siteCount - width ? bitAt(closed, site + width) : 1) << 3)
  );
}
