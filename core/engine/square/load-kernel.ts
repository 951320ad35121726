import { KERNEL_BASE64 } from './kernel.generated.js';

interface Constant {
  readonly value: number;
}

/** What kernel/main.ts exports. Addresses are unsigned, and come back signed. */
export interface Kernel {
  readonly memory: { readonly buffer: ArrayBuffer };
  readonly CHUNK: Constant;
  readonly bonds: Constant;
  readonly sites: Constant;
  readonly births: Constant;
  readonly trapped: Constant;
  readonly thresholds: Constant;
  start(
    width: number,
    height: number,
    allSides: boolean,
    firstKey: number,
    secondKey: number,
    traps: boolean,
  ): void;
  raiseCeiling(word: number, firstInlet: number, inletCount: number): void;
  rescan(firstStep: number, count: number): void;
  grow(firstStep: number, limit: number, stopsAtOutlet: boolean): number;
  isEmpty(): number;
  runsAddress(): number;
  takeRuns(): number;
}

// Node's type definitions leave this global out.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Kernel };
};

let compiled: object | undefined;

/** A fresh instance, or null where WebAssembly is switched off or its address space cannot be had. */
export function loadKernel(): Kernel | null {
  try {
    compiled ??= new WebAssembly.Module(Uint8Array.from(atob(KERNEL_BASE64), (byte) => byte.charCodeAt(0)));
    return new WebAssembly.Instance(compiled).exports;
  } catch {
    return null;
  }
}
