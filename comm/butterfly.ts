import type { Communicator } from './communicator';

/** One round of an all-reduction, in which two neighbouring groups of ranks swap what they have reduced so far. */
export interface Round {
  /** Whether this rank is in the group with the lower numbers. */
  readonly isLower: boolean;
  readonly source: number;
  readonly targets: readonly number[];
}

/**
 * The rounds of a butterfly for any number of ranks, at most ⌈log₂ P⌉ of them. Groups come from halving, so two that
 * meet differ by at most one rank. The odd one out hears from the last rank of the other group, which sends twice.
 */
export function butterflyRounds(rank: number, size: number): Round[] {
  const rounds: Round[] = [];
  for (let start = 0, end = size; end - start > 1; ) {
    const half = Math.ceil((end - start) / 2);
    const middle = start + half;
    if (rank < middle) {
      const hasPartner = rank + half < end;
      rounds.push({ isLower: true, source: Math.min(rank + half, end - 1), targets: hasPartner ? [rank + half] : [] });
      end = middle;
    } else {
      const servesTwo = rank === end - 1 && end - middle < half;
      rounds.push({
        isLower: false,
        source: rank - half,
        targets: servesTwo ? [rank - half, middle - 1] : [rank - half],
      });
      start = middle;
    }
  }
  return rounds.reverse();
}

/** Sends `mine` to the round's targets, and fills `theirs` from its source. */
export function swap(communicator: Communicator, round: Round, mine: Float64Array, theirs: Float64Array): void {
  const sends = round.targets.map((rank) => ({ rank, values: mine }));
  communicator.exchange(sends, [{ rank: round.source, values: theirs }]);
}

/**
 * An all-reduction made of messages. All ranks add the same pairs of numbers, so they get the same bits, which
 * MPI_Allreduce does not promise.
 */
export function allReduceByExchange(communicator: Communicator, values: Float64Array, operation: 'sum' | 'max'): void {
  const theirs = new Float64Array(values.length);
  for (const round of butterflyRounds(communicator.rank, communicator.size)) {
    swap(communicator, round, values, theirs);
    if (operation === 'sum') for (let k = 0; k < values.length; k++) values[k] += theirs[k];
    else for (let k = 0; k < values.length; k++) values[k] = Math.max(values[k], theirs[k]);
  }
}
