import type { Command } from 'commander';

export interface ProgressFlags {
  /** By default, whether standard error is a terminal. */
  progress?: boolean;
}

/** `fraction` runs from 0 to 1. */
export type ShowProgress = (fraction: number, text: string) => void;

const BAR_WIDTH = 24;
const LINE_MILLISECONDS = 1000;

export function addProgressFlags(command: Command): Command {
  return command
    .option('--progress', 'show progress also where standard error is no terminal')
    .option('--no-progress', 'show no progress bar');
}

/** How far a relative residual has come from 1 to the tolerance, in digits. */
export function digitsGained(residual: number, tolerance: number): number {
  const fraction = Math.log(residual) / Math.log(Math.max(tolerance, Number.EPSILON));
  return Math.min(1, Math.max(0, fraction || 0));
}

/** For a log file: the first report, and then one a second. */
function printLines(): ShowProgress {
  let lastTime = -Infinity;
  return (fraction, text) => {
    if (performance.now() - lastTime < LINE_MILLISECONDS) return;
    lastTime = performance.now();
    process.stderr.write(`${String(Math.floor(100 * fraction)).padStart(3)}%  ${text}\n`);
  };
}

/** Runs the work with a bar on standard error, which is gone when the work ends. */
export async function withProgress<Result>(
  { progress = process.stderr.isTTY }: ProgressFlags,
  work: (show: ShowProgress) => Result | Promise<Result>,
): Promise<Result> {
  if (!progress) return work(() => undefined);
  if (!process.stderr.isTTY) return work(printLines());
  const { SingleBar, Presets } = (await import('cli-progress')).default;
  // With linewrap the bar is cut to the terminal's width, and no terminal mode needs restoring after a kill.
  const options = { format: '{bar} {percentage}%  {text}', barsize: BAR_WIDTH, clearOnComplete: true, linewrap: true };
  const bar = new SingleBar(options, Presets.shades_classic);
  bar.start(1, 0, { text: 'starting' });
  try {
    return await work((fraction, text) => bar.update(fraction, { text }));
  } finally {
    bar.stop();
  }
}
