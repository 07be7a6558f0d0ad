import type { Command } from 'commander';
import { READ_OPTION_NAMES, type ReadOptions } from '../io/options';
import { choice, commaList, integer } from './flags';

export type TableFlags = ReadOptions;

export function addTableFlags(command: Command): Command {
  return command
    .optionsGroup('Text tables (each is worked out from the file unless given):')
    .option('--columns <list>', 'read only these columns: names, or numbers from 1', commaList)
    .option('--header', 'the first row holds names')
    .option('--no-header', 'the first row holds data')
    .option('--skip-rows <n>', 'the number of lines above the table', integer(0))
    .option('--delimiter <character>', 'one character, or tab, or space')
    .addOption(choice('--decimal <mark>', 'the decimal mark', ['.', ',']))
    .option('--encoding <label>', 'such as windows-1251')
    .optionsGroup('Options:');
}

/** The reader's options among a command's flags. */
export function readOptionsOf(flags: TableFlags): ReadOptions {
  return Object.fromEntries(READ_OPTION_NAMES.flatMap((name) => (name in flags ? [[name, flags[name]]] : [])));
}
