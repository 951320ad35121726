import {
  avalanches,
  bonds,
  COLUMN_SHIFT,
  FAR_GAP,
  farGaps,
  gaps,
  jumps,
  moves,
  OFFSET_BIAS,
  OFFSET_MASK,
  ROW_SHIFT,
  sites,
  thresholds,
  words,
} from './columns';

// Each decoder returns whether the frame was sound. If not, the plain decoder finds the fault and names it.

export function decodeMoves(count: i32, jumpCount: i32, stride: i32, width: i32, siteCount: i32): bool {
  let nextJump = 0;
  let bond = 0;
  let isUnsound = false;
  for (let index = 0; index < count; index++) {
    const move = <i32>load<u16>(moves + (index << 1));
    if (move >> COLUMN_SHIFT === 0) bond = load<i32>(jumps + (nextJump++ << 2));
    else
      bond +=
        ((move >> COLUMN_SHIFT) & OFFSET_MASK) - OFFSET_BIAS + ((move >> ROW_SHIFT) - OFFSET_BIAS) * stride;
    const end = move & 3;
    const from = bond >> 1;
    const to = from + select<i32>(width, 1, bond & 1);
    if (<u32>to % <u32>width === 0 && !(bond & 1)) isUnsound = true;
    if (bond < 0 || to >= siteCount || end === 3) isUnsound = true;
    store<i32>(bonds + (index << 2), bond);
    store<i32>(sites + (index << 2), select<i32>(from, to, end & 1) | ((end - 1) >> 31));
  }
  return !isUnsound && nextJump === jumpCount;
}

export function decodeWords(count: i32): void {
  // A word under the high half of 2²⁰ is that number plus x.
  const offset = f64x2.splat(1048576);
  for (let index = 0; index < count; index += 2) {
    const sum = i32x4.shuffle(v128.load64_zero(words + (index << 2)), offset, 0, 5, 1, 5);
    v128.store(thresholds + (index << 3), f64x2.sub(sum, offset));
  }
}

export function decodeGaps(count: i32, farCount: i32, firstStep: i32): bool {
  memory.fill(gaps + count, 1, 16);
  let nextFar = 0;
  let isUnsound = i32x4.splat(0);
  for (let index = 0; index < count; index += 4) {
    const gap = i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(gaps + index)));
    const ids = i32x4.sub(i32x4.add(i32x4.splat(firstStep + index), i32x4(0, 1, 2, 3)), gap);
    const isFar = i32x4.eq(gap, i32x4.splat(FAR_GAP));
    isUnsound = v128.or(
      isUnsound,
      v128.or(i32x4.eq(gap, i32x4.splat(0)), v128.andnot(i32x4.shr_s(ids, 31), isFar)),
    );
    v128.store(avalanches + (index << 2), ids);
    for (let far = i32x4.bitmask(isFar); far !== 0; far &= far - 1) {
      const at = index + ctz(far);
      const farGap = load<i32>(farGaps + (nextFar++ << 2));
      if (farGap < 1 || farGap > firstStep + at) return false;
      store<i32>(avalanches + (at << 2), firstStep + at - farGap);
    }
  }
  return !v128.any_true(isUnsound) && nextFar === farCount;
}
