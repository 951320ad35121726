import type { Command } from 'commander';
import { DamagedLogError } from '../../../core/errors.js';
import { resume } from '../../../core/files/record.js';
import { reportRecording } from '../describe-run.js';
import { interruptible } from '../interrupt.js';
import { addExamples, formatCount, warn } from '../output.js';
import { withProgress } from '../progress.js';

export function define(command: Command): void {
  command
    .argument('<file>', 'the log of an interrupted run')
    .option('--repair', 'if a frame is damaged, record everything from it on again')
    .option('--json', 'print one JSON document')
    .action(async (path: string, { repair, json }: { repair?: boolean; json?: boolean }) => {
      const { repaired, ...result } = await interruptible((signal) =>
        withProgress('resuming', (showStep) =>
          resume(path, { repair, signal, onProgress: ({ steps }) => showStep(steps) }),
        ),
      ).catch((error) => {
        if (!repair && error instanceof DamagedLogError && error.firstStep > 0) {
          error.message += '; nothing was changed, and --repair records it again from there';
        }
        throw error;
      });
      const replaced = `${formatCount(result.replacedBytes)} bytes after step ${formatCount(result.resumedFrom)}`;
      if (repaired) warn(`${repaired.message}; replaced ${replaced}`);
      else if (result.replacedBytes > 0) warn(`replaced a torn tail of ${replaced}`);
      reportRecording(path, result, json);
    });
  addExamples(command, 'seep resume run.seep');
}
