// A thread that notes when a file reaches each size, undisturbed by the clients in the main thread.
import { statSync } from 'node:fs';
import { parentPort, workerData } from 'node:worker_threads';

let known = 0;
setInterval(() => {
  const { size } = statSync(workerData);
  if (size > known) parentPort.postMessage({ size, at: Number(process.hrtime.bigint()) / 1e6 });
  known = size;
}, 1);
