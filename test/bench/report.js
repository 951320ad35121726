import { inScratch, printTable, timeCommand } from './harness.js';

export function run() {
  const rows = [['--quick'], []].map((flags) => {
    const { seconds, peakMiB } = timeCommand('reproduce', ...flags, '--out', inScratch(`report${flags}`));
    return [`seep reproduce ${flags}`, `${seconds.toFixed(0)} s, ${peakMiB.toFixed(0)} MiB`];
  });
  printTable('The reproduction report, on every core', rows);
}
