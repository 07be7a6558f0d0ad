import { execFileSync, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Measurement, TaskName } from './run';

export const BUDGET_MB = 128;

export function measure(task: TaskName, path: string, rounds: number): Measurement {
  const script = fileURLToPath(new URL('run.ts', import.meta.url));
  const node = [process.execPath, '--expose-gc', '--import', import.meta.resolve('tsx'), script];
  // A process inherits its parent's peak memory, so a small shell stands between.
  const command = ['-c', '"$@"; exit $?', 'sh', ...node, task, path, `${BUDGET_MB}MB`, `${rounds}`];
  return JSON.parse(execFileSync('sh', command, { encoding: 'utf8' }));
}

/** Drops the file from the page cache. False without GNU dd. */
export function evict(path: string): boolean {
  return spawnSync('dd', [`if=${path}`, 'iflag=nocache', 'count=0']).status === 0;
}

/** Each round is a new process, with the file on disk only. */
export function measureCold(task: TaskName, path: string, rounds: number): Measurement {
  const runs = Array.from({ length: rounds }, () => {
    evict(path);
    return measure(task, path, 1);
  });
  const peakMB = Math.max(...runs.map((run) => run.peakMB));
  return { seconds: runs.flatMap((run) => run.seconds), peakMB, answer: runs[0].answer };
}
