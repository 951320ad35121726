import type { Command } from 'commander';
import { loadSetup } from '../../../core/files/load-setup.js';
import { record } from '../../../core/files/record.js';
import { reportRecording } from '../describe-run.js';
import { interruptible } from '../interrupt.js';
import { addExamples, warn } from '../output.js';
import { withProgress } from '../progress.js';
import { addRunFlags, type RunFlags, runOptionsFrom } from '../run-flags.js';

interface Flags extends RunFlags {
  readonly out: string;
  readonly force?: boolean;
  readonly json?: boolean;
}

export function define(command: Command): void {
  addRunFlags(command);
  command
    .requiredOption('--out <file>', 'the log to write')
    .option('--force', 'overwrite the file if it exists')
    .option('--json', 'print one JSON document')
    .action(run);
  addExamples(
    command,
    'seep run --size 512x1024 --inlet wall --trapping site --seed 1 --out wall.seep',
    'seep run --network bonds.csv --inlets A --outlets H --until exhausted --out net.seep',
  );
}

async function run(specFile: string | undefined, flags: Flags): Promise<void> {
  const options = await runOptionsFrom(specFile, flags);
  const setup = await loadSetup(options);
  const { spec } = setup;
  const result = await interruptible((signal) =>
    withProgress('recording', (showStep) =>
      record(setup, flags.out, { force: flags.force, signal, onProgress: ({ steps }) => showStep(steps) }),
    ),
  );
  if (options.seed === undefined && spec.seed !== undefined) warn(`drew seed ${spec.seed}`);
  if (result.breakthroughStep === 0) warn('an inlet is also an outlet, so breakthrough is at step 0');
  if (result.stoppedBy === 'exhausted' && spec.until !== 'exhausted') {
    const cause =
      spec.until === 'breakthrough'
        ? 'there is no way from an inlet to an outlet'
        : `${spec.until} was not reached`;
    warn(`the run ran out of bonds: ${cause}`);
  }
  reportRecording(flags.out, result, flags.json);
}
