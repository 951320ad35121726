import type { Command } from 'commander';
import { defineExtrapolate } from '../theory/extrapolate.js';
import { defineFst } from '../theory/fst.js';
import { defineRts } from '../theory/rts.js';
import { defineTau } from '../theory/tau.js';

export function define(command: Command): void {
  defineRts(command.command('rts'));
  defineFst(command.command('fst'));
  defineExtrapolate(command.command('extrapolate'));
  defineTau(command.command('tau'));
}
