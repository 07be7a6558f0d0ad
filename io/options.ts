import { OptionError } from '../matrix/errors';
import { describe, integerAtLeast, oneOf, trueOrFalse } from '../matrix/options';

/** A column's name, or its number counting from 1. */
export type ColumnChoice = string | number;

/** Each option settles something that is otherwise worked out from the file. All but `encoding` are for tables. */
export interface ReadOptions {
  /** A label that TextDecoder knows, such as 'windows-1251'. A byte-order mark overrules it. */
  encoding?: string;
  /** One character, or 'tab', or 'space' for runs of blanks. */
  delimiter?: string;
  decimal?: '.' | ',';
  /** Whether the table's first row holds the names of the columns. */
  header?: boolean;
  /** The number of lines above the table. */
  skipRows?: number;
  /** The columns to read, in this order. The others may hold anything. */
  columns?: readonly ColumnChoice[];
}

export const READ_OPTION_NAMES = ['encoding', 'delimiter', 'decimal', 'header', 'skipRows', 'columns'] as const;

function checkEncoding(caller: string, encoding: string): void {
  try {
    new TextDecoder(encoding);
  } catch {
    throw new OptionError(`${caller}: encoding is ${describe(encoding)}. Use a label such as 'windows-1252'.`);
  }
}

export function checkColumnChoices(caller: string, name: string, choices: unknown): void {
  const isChoice = (choice: unknown): boolean => typeof choice === 'string' || Number.isInteger(choice);
  if (Array.isArray(choices) && choices.length > 0 && choices.every(isChoice)) return;
  throw new OptionError(`${caller}: ${name} must list at least one column, by name or by number counting from 1.`);
}

/** Checks the values. The caller checks the names, since it may take further options. */
export function checkReadOptions(caller: string, options: ReadOptions): void {
  const { encoding, delimiter, decimal, header, skipRows, columns } = options;
  if (encoding !== undefined) checkEncoding(caller, encoding);
  if (decimal !== undefined) oneOf(caller, 'decimal', decimal, ['.', ',']);
  if (header !== undefined) trueOrFalse(caller, 'header', header);
  if (skipRows !== undefined) integerAtLeast(caller, 'skipRows', skipRows, 0);
  if (columns !== undefined) checkColumnChoices(caller, 'columns', columns);
  if (delimiter !== undefined && !(typeof delimiter === 'string' && /^(tab|space|[\t ,;:|~^&/!@])$/.test(delimiter))) {
    throw new OptionError(`${caller}: delimiter is ${describe(delimiter)}. Use 'tab', 'space' or one of ,;:|~^&/!@.`);
  }
}
