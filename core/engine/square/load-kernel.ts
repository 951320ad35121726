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
  start(width: number, height: number, drainsOnAllSides: boolean, traps: boolean): void;
  invadeInlets(first: number, count: number, firstKey: number, secondKey: number, ceiling: number): void;
  grow(firstStep: number, limit: number, stopsAtOutlet: boolean): number;
  runsAddress(): number;
  takeRuns(): number;
}

// Node's type definitions leave this global out.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Kernel };
};

const KEPT_KERNEL_BYTES = 2 ** 26;

let compiled: object | undefined;
let idle: Kernel | null = null;

/** Keeps a finished run's instance for the next: fresh memory costs an ensemble of small runs dearly. */
export function releaseKernel(kernel: Kernel): void {
  if (kernel.memory.buffer.byteLength <= KEPT_KERNEL_BYTES) idle = kernel;
}

/** An instance for one run, or null where WebAssembly is switched off or its address space cannot be had. */
export function loadKernel(): Kernel | null {
  const kept = idle;
  idle = null;
  if (kept) return kept;
  try {
    compiled ??= new WebAssembly.Module(Uint8Array.from(atob(KERNEL_BASE64), (byte) => byte.charCodeAt(0)));
    return new WebAssembly.Instance(compiled).exports;
  } catch {
    return null;
  }
}
