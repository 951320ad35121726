import type * as analysis from './analysis-tasks.js';
import type * as intake from './intake-tasks.js';
import type * as recording from './record-task.js';

/** What a worker thread can be asked to do. Each task takes its input, and perhaps a channel. */
export type Tasks = typeof analysis & typeof intake & typeof recording;

/** A running task's line to the server. */
export interface Channel<Order, Report> {
  onOrder(listener: (order: Order) => void): void;
  report(report: Report): void;
  /** Says that the task will open no more files, so that its thread may be ended at any moment. */
  allowEnding(): void;
}

export type WorkerMessage =
  | { readonly mayEnd: true }
  | { readonly report: unknown }
  | { readonly result: unknown }
  | { readonly status: number; readonly message: string };
