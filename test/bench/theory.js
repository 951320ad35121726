import { printTable, timeCommand } from './harness.js';

const ENUMERATED_ORDERS = [7, 8, 9, 10];
const SAMPLED_ORDERS = [10, 100, 1000, 10_000];
const SAMPLES = 100_000;

function timeOrders(title, orders, ...flags) {
  let before;
  const rows = orders.map((order) => {
    const { seconds, peakMiB } = timeCommand('theory', 'fst', '--order', order, ...flags);
    const growth = before ? `, ${(seconds / before).toFixed(1)}x the row above` : '';
    before = seconds;
    return [`order ${order}`, `${seconds.toFixed(2)} s${growth}`, `${peakMiB.toFixed(0)} MiB`];
  });
  printTable(`${title}: whole processes, and their peak memory`, rows);
}

export function run() {
  for (const trapping of ['none', 'site']) {
    const variant = `young, trapping ${trapping}`;
    timeOrders(`FST by enumeration, ${variant}`, ENUMERATED_ORDERS, '--trapping', trapping);
    const flags = ['--trapping', trapping, '--method', 'sample', '--samples', SAMPLES];
    timeOrders(`FST from ${SAMPLES} samples, ${variant}`, SAMPLED_ORDERS, ...flags);
  }
}
