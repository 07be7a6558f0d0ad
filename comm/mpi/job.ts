import { inspect } from 'node:util';
import { InputError, LimitError } from '../../matrix/errors';
import { describe } from '../../matrix/options';
import type { Message } from '../communicator';
import type { Mpi, Transfer } from './bindings';
import { DATA_TAG, type Departure, depart, FAREWELL_TAG } from './farewell';
import { CROWDED_MILLISECONDS, waitFor } from './wait';

/** MPI counts in ints. */
const MAX_MESSAGE_LENGTH = 2 ** 31 - 1;

/** This process's part in an MPI job, from MPI_Init to its exit. */
export class Job {
  readonly rank: number;
  readonly size: number;
  /** How long a wait keeps the core, in milliseconds. */
  patience = CROWDED_MILLISECONDS;
  private cause: Omit<Departure, 'status'> = {};
  private transfers: Transfer[] = [];
  private hasEnded = false;

  constructor(private readonly mpi: Mpi) {
    ({ rank: this.rank, size: this.size } = mpi.init());
    // Node would print the error only after the exit handlers, when the launcher may have killed this rank already.
    process.on('uncaughtException', (error) => {
      const isHandledByCaller = process.listenerCount('uncaughtException') > 1;
      if (!isHandledByCaller) this.fail(`orthokit: rank ${this.rank} of ${this.size} failed.\n${inspect(error)}`, 1);
    });
    process.on('exit', (status) => {
      this.hasEnded = true;
      process.exitCode = depart(mpi, this, { status: Number(status), ...this.cause }, this.transfers);
    });
  }

  /** Ends the job. Of all the ranks that fail, only the lowest prints its message. */
  fail(message: string, status: number): never {
    this.cause = { message };
    process.exit(status);
  }

  /** All sends start before any receive, so no order of ranks can deadlock. */
  exchange(sends: readonly Message[], receives: readonly Message[]): void {
    if (this.hasEnded) throw new InputError('invalid', 'exchange: MPI has ended, as this process is exiting.');
    for (const message of sends) this.check(message);
    for (const message of receives) this.check(message);
    this.transfers = sends.map(({ rank, values }) => this.mpi.send(values, rank, DATA_TAG));
    for (const message of receives) this.transfers.push(this.startReceiving(message));
    for (const transfer of this.transfers) waitFor(() => this.mpi.isDone(transfer), this.patience);
    this.transfers = [];
  }

  private startReceiving({ rank, values }: Message): Transfer {
    const envelope = waitFor(() => this.mpi.peek(rank), this.patience);
    if (envelope.tag === FAREWELL_TAG) {
      this.cause = { awaited: rank };
      process.exit(1);
    }
    if (envelope.length !== values.length) {
      this.fail(
        `orthokit: rank ${this.rank} expected ${values.length} numbers from rank ${rank} and got ${envelope.length}. ` +
          'Every rank must make the same calls, with the same options and the same number of columns.',
        1,
      );
    }
    return this.mpi.receive(values, envelope);
  }

  private check({ rank, values }: Message): void {
    if (!(rank >>> 0 === rank && rank < this.size)) {
      throw new InputError('invalid', `exchange: there is no rank ${describe(rank)}. The last is ${this.size - 1}.`);
    }
    if (!(values instanceof Float64Array)) {
      throw new InputError('invalid', `exchange: values is ${describe(values)}. It must be a Float64Array.`);
    }
    if (values.length > MAX_MESSAGE_LENGTH) {
      throw new LimitError(`exchange: a message has ${values.length} numbers, and the limit is ${MAX_MESSAGE_LENGTH}.`);
    }
  }
}
