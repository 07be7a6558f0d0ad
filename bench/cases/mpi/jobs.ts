// Starts two ranks under MPICH, on loopback. A job times itself, and its rank 0 prints one line of JSON.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { launchCommand } from '../../../test/support/mpiexec';
import { type Context, type Figures, PYTHON } from '../../case';
import { launchOf } from '../../harness/launch';

export const RANKS = 2;

export interface Timing {
  seconds: number[];
  figures: Figures;
}

const run = promisify(execFile);
const beside = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

async function runJob<Reply>(command: string[], environment: NodeJS.ProcessEnv): Promise<Reply> {
  const { program, args, env } = launchCommand('mpich', RANKS, command);
  return JSON.parse((await run(program, args, { env: { ...environment, ...env } })).stdout);
}

/** Calls a function of tasks.ts on each rank. */
export function runOurs<Reply>(task: string, settings: object): Promise<Reply> {
  const node = [process.execPath, '--expose-gc', '--import', import.meta.resolve('tsx')];
  return runJob([...node, beside('tasks.ts'), task, JSON.stringify(settings)], process.env);
}

/** Compiles pdgeqrf.c, and gives the function that runs it. */
export async function buildPdgeqrf({ folder, quick }: Context): Promise<(args: unknown[]) => Promise<Timing>> {
  const program = join(folder, 'pdgeqrf');
  await run('mpicc.mpich', ['-O2', beside('pdgeqrf.c'), '-o', program, '-lscalapack-mpich']);
  const env = { ...launchOf(PYTHON, '', quick).env, OPENBLAS_NUM_THREADS: '1' }; // OpenBLAS as the other peers have it
  return (args) => runJob([program, ...args.map(String)], env);
}
