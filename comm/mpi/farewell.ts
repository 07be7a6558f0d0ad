import { writeSync } from 'node:fs';
import type { Mpi, Transfer } from './bindings';
import { CROWDED_MILLISECONDS, sleep, waitFor } from './wait';

// How a job ends. MPI_Finalize waits for all ranks, so a rank that left early would hang those that wait for its
// messages. Instead each rank, as it exits, sends a farewell to all and discards what comes in until it has theirs.
// A rank that finds a farewell where it expected numbers exits too. Then all know the cause, and one of them prints it.

export const DATA_TAG = 0;
export const FAREWELL_TAG = 1;
/** After a failure, how long ranks that are deep in local work get to notice it before the job is aborted. */
export const GRACE_MILLISECONDS = 3000;
/** Time for the launcher to forward the message before the abort kills it. */
export const FLUSH_MILLISECONDS = 200;

/** Why a rank ends. */
export interface Departure {
  readonly status: number;
  /** Its own error, ready to print. */
  readonly message?: string;
  /** The rank that left while this one waited for it. */
  readonly awaited?: number;
}

/** What the others learn of a departure. */
interface Farewell {
  readonly rank: number;
  readonly status: number;
  readonly hasMessage: boolean;
  /** −1 for none. */
  readonly awaited: number;
}

/** The lowest rank with an error of its own, or else the lowest that left others waiting. */
function findCulprit(farewells: readonly Farewell[]): Farewell | undefined {
  const awaited = new Set(farewells.map((farewell) => farewell.awaited));
  const inOrder = [...farewells].sort((p, q) => p.rank - q.rank);
  return inOrder.find((each) => each.hasMessage) ?? inOrder.find((each) => each.awaited < 0 && awaited.has(each.rank));
}

/** Takes in messages until every rank's farewell is known, this one's too, or until a failure's grace has run out. */
function listen(mpi: Mpi, size: number): { farewells: Farewell[]; unread: number } {
  const farewells: Farewell[] = [];
  let unread = 0;
  let deadline = Infinity;
  while (farewells.length < size) {
    const envelope = waitFor(() => mpi.peek() ?? performance.now() > deadline, CROWDED_MILLISECONDS);
    if (envelope === true) break;
    const transfer = mpi.receive(new Float64Array(envelope.length), envelope);
    waitFor(() => mpi.isDone(transfer), CROWDED_MILLISECONDS);
    if (envelope.tag !== FAREWELL_TAG) {
      unread++;
      continue;
    }
    const [status, hasMessage, awaited] = transfer.values;
    farewells.push({ rank: envelope.source, status, hasMessage: hasMessage === 1, awaited });
    if (hasMessage === 1 || awaited >= 0) deadline = Math.min(deadline, performance.now() + GRACE_MILLISECONDS);
  }
  return { farewells, unread };
}

/** Straight to the descriptor, since the event loop has stopped. */
export function print(message: string): void {
  writeSync(2, `${message}\n`);
}

/** Ends MPI on this rank, and returns the status to exit with. `unfinished` is what an exchange left under way. */
export function depart(
  mpi: Mpi,
  { rank, size }: { rank: number; size: number },
  { status, message, awaited = -1 }: Departure,
  unfinished: readonly Transfer[],
): number {
  const mine = { rank, status, hasMessage: message !== undefined, awaited };
  const packed = Float64Array.of(status, Number(mine.hasMessage), awaited);
  const transfers = [...unfinished];
  for (let other = 0; other < size; other++) transfers.push(mpi.send(packed, other, FAREWELL_TAG));
  const { farewells, unread } = listen(mpi, size);
  const culprit = findCulprit(farewells) ?? (unread > 0 ? mine : undefined);
  const jobStatus = culprit === undefined ? status : culprit.status || 1;
  if (culprit?.rank === rank) {
    print(message ?? `orthokit: rank ${rank} of ${size} ended with status ${status} while others still needed it.`);
  }
  if (farewells.length < size) {
    sleep(culprit?.rank === rank ? FLUSH_MILLISECONDS : GRACE_MILLISECONDS);
    mpi.abort(jobStatus);
  }
  for (const transfer of transfers) waitFor(() => mpi.isDone(transfer), CROWDED_MILLISECONDS);
  mpi.finalize();
  return jobStatus;
}
