import { constants } from 'node:os';
import { inspect } from 'node:util';
import { detectLaunch } from '../comm/mpi/launcher';
import { FileError, OrthokitError } from '../matrix/errors';
import { printable } from './plot/text';
import { inCommandTerms } from './text';

const FAULT = 1;
export const BAD_INPUT = 2;
export const NOT_CONVERGED = 3;

/** The reason of a signal that Ctrl-C or SIGTERM has aborted. */
export class Interruption extends Error {
  /** What a shell gives a process that dies of the signal. */
  readonly status: number;

  constructor(signal: NodeJS.Signals) {
    super(`orthokit: interrupted by ${signal}. No unfinished file was kept, and earlier files are as they were.`);
    this.status = 128 + constants.signals[signal];
  }
}

/** Prints the one message of a failed run. Under mpiexec it also ends the other ranks. */
export async function fail(message: string, status: number, args: readonly string[]): Promise<void> {
  if (args.includes('--mpi') && detectLaunch(process.env) !== undefined) {
    const { reportOnce } = await import('./mpi');
    return reportOnce(message, status);
  }
  process.stderr.write(`${message}\n`);
  process.exitCode = status;
}

/** Only a fault of the program itself shows a stack trace. */
export function reportFailure(error: unknown, args: readonly string[]): Promise<void> {
  if (error instanceof Interruption) return fail(error.message, error.status, args);
  if (!(error instanceof OrthokitError)) return fail(`orthokit: internal error.\n${inspect(error)}`, FAULT, args);
  // A file's message quotes the user's own names, and already gives the flags.
  const message = error instanceof FileError ? error.message : inCommandTerms(error.message);
  return fail(message.split('\n').map(printable).join('\n'), BAD_INPUT, args);
}
