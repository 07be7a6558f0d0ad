import { Interruption } from './exit';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Under npm or npx one Ctrl-C arrives twice: from the terminal, and passed on by the parent. */
const ECHO_MILLISECONDS = 500;

/** While the work runs, Ctrl-C or SIGTERM aborts its signal in place of ending the process. A second one ends it. */
export async function interruptible<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const controller = new AbortController();
  let firstTime: number | undefined;
  const onSignal = (signal: NodeJS.Signals): void => {
    const interruption = new Interruption(signal);
    firstTime ??= performance.now();
    if (performance.now() - firstTime > ECHO_MILLISECONDS) process.exit(interruption.status);
    controller.abort(interruption);
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  try {
    return await work(controller.signal);
  } finally {
    // After an interruption the process is about to end, and a late echo must not change its status.
    if (firstTime === undefined) for (const signal of SIGNALS) process.off(signal, onSignal);
  }
}
