import { OptionError } from '../matrix/errors';

/** Numbers on their way to or from another rank. */
export interface Message {
  readonly rank: number;
  readonly values: Float64Array;
}

/** How the processes that share a matrix's rows talk to each other. Every rank makes the same collective calls. */
export interface Communicator {
  readonly rank: number;
  readonly size: number;
  /** The reductions so far. `allReduce` adds one, and so does each TSQR, which reduces through `exchange`. */
  reductions: number;
  /** Replaces each value by its sum (the default) or maximum over the ranks, with the same bits on every rank. */
  allReduce(values: Float64Array, operation?: 'sum' | 'max'): void;
  /** Starts all the sends and receives, and returns when all are done. */
  exchange(sends: readonly Message[], receives: readonly Message[]): void;
}

/** The default: one process that holds every row. It has nothing to send, and counts what a cluster would pay for. */
export function singleProcess(): Communicator {
  return {
    rank: 0,
    size: 1,
    reductions: 0,
    allReduce(): void {
      this.reductions++;
    },
    exchange(sends: readonly Message[], receives: readonly Message[]): void {
      receives.forEach(({ values }, k) => {
        values.set(sends[k].values);
      });
    },
  };
}

/** The `communicator` option, checked. */
export function toCommunicator(caller: string, option: Communicator | undefined): Communicator {
  if (option === undefined) return singleProcess();
  if (typeof option?.allReduce === 'function' && typeof option.exchange === 'function' && option.size >= 1)
    return option;
  throw new OptionError(
    `${caller}: communicator must have rank, size, allReduce and exchange. 'orthokit/mpi' makes one.`,
  );
}
