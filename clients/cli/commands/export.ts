import type { Command } from 'commander';
import { DEFINITIONS } from '../../../core/analysis/avalanches/avalanche-parents.js';
import { printable } from '../../../core/errors.js';
import { encodeCsv } from '../../../core/export/csv.js';
import type { TableOptions } from '../../../core/export/table-options.js';
import { openTable, TABLE_NAMES } from '../../../core/export/tables.js';
import { parseChoice } from '../../../core/spec/values.js';
import { deliver } from '../deliver.js';
import { addExamples } from '../output.js';
import { stepFlag } from '../step-flag.js';
import { LOG_ARGUMENT, withLog } from '../with-log.js';

const WRITERS = { csv: encodeCsv };
const FORMATS = Object.keys(WRITERS) as (keyof typeof WRITERS)[];

interface Flags extends TableOptions {
  readonly what: string;
  readonly format: string;
  readonly out?: string;
}

export function define(command: Command): void {
  command
    .argument('<log>', LOG_ARGUMENT)
    .option('--what <table>', TABLE_NAMES.join(', '), 'events')
    .option('--format <format>', FORMATS.join(', '), 'csv')
    .option('--definition <name>', `for avalanches: ${DEFINITIONS.join(', ')} (default: age)`)
    .option('--from <step>', 'for events and avalanches: the first step to list', stepFlag('--from'))
    .option('--to <step>', 'the table as it stood after this step', stepFlag('--to'))
    .option('--out <file>', 'write to this file, not to standard output')
    .action(async (location: string, { what, format, out, ...options }: Flags) => {
      const name = parseChoice('--what', what, TABLE_NAMES);
      const encode = WRITERS[parseChoice('--format', format, FORMATS)];
      const mapText = out === undefined && process.stdout.isTTY ? printable : undefined;
      await withLog(location, (log) =>
        deliver('exporting', out, async function* (onProgress) {
          yield* encode(await openTable(log, name, { ...options, onProgress }), { mapText });
        }),
      );
    });
  addExamples(
    command,
    'seep export run.seep --from 1000 --to 1020',
    'seep export run.seep --what avalanches --definition value --out avalanches.csv',
  );
}
