import type { Command } from 'commander';
import { formatByName } from '../io/names';
import { READ_OPTION_NAMES, type ReadOptions } from '../io/options';
import { OrthokitError } from '../matrix/errors';
import { choice, commaList, integer } from './flags';

export type TableFlags = ReadOptions;

export function addTableFlags(command: Command): Command {
  return command
    .optionsGroup('Text tables (each is worked out from the file unless given):')
    .option('--columns <list>', 'read only these columns: names, or numbers from 1', commaList)
    .option('--header', 'the first row holds names')
    .option('--no-header', 'the first row holds data')
    .option('--skip-rows <n>', 'the number of lines above the table', integer(0))
    .option('--delimiter <character>', 'one character, or tab, or space', (text) => text.replace(/^\\t$/, 'tab'))
    .addOption(choice('--decimal <mark>', 'the decimal mark', ['.', ',']))
    .option('--encoding <label>', 'such as windows-1251')
    .optionsGroup('Options:');
}

/** The reader's options among a command's flags. */
export function readOptionsOf(flags: TableFlags): ReadOptions {
  return Object.fromEntries(READ_OPTION_NAMES.flatMap((name) => (name in flags ? [[name, flags[name]]] : [])));
}

/** One set of flags serves all the tables of a run. For the failure of a second table, this adds the way out. */
export function withSecondTableAdvice(error: unknown, source: string, options: ReadOptions): unknown {
  if (!(error instanceof OrthokitError) || (formatByName(source) ?? 'table') !== 'table') return error;
  const isLaidOut = [options.header, options.skipRows, options.delimiter].some((flag) => flag !== undefined);
  if (options.columns === undefined && error.message.includes('--columns')) {
    error.message += ` Here that flag is for A, so first run: orthokit convert ${source} clean.npy --columns …`;
  } else if (isLaidOut && error.code !== 'file-access') {
    error.message += ` The table flags apply to ${source} too. If it differs from A, first convert one of them to .npy.`;
  }
  return error;
}
