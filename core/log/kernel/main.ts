// The event codec for the square lattice, in AssemblyScript. ../square-codec.ts drives it.

export { avalanches, bonds, farGaps, gaps, jumps, moves, sites, thresholds, words } from './columns';
export { decodeGaps, decodeMoves, decodeWords } from './decode';
export { encodeGaps, encodeMoves, encodeWords } from './encode';
