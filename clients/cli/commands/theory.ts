import type { Command } from 'commander';
import { addExamples } from '../output.js';
import { defineExtrapolate } from '../theory/extrapolate.js';
import { defineFst } from '../theory/fst.js';
import { defineRts } from '../theory/rts.js';
import { defineTau } from '../theory/tau.js';

export function define(command: Command): void {
  defineRts(command.command('rts'));
  defineFst(command.command('fst'));
  defineExtrapolate(command.command('extrapolate'));
  defineTau(command.command('tau'));
  addExamples(command, 'seep theory fst --order 7', 'seep theory tau --paper');
}
