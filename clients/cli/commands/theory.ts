import type { Command } from 'commander';
import { defineFst } from '../theory/fst.js';

export function define(command: Command): void {
  defineFst(command.command('fst'));
}
