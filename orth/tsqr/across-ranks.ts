// The top of the TSQR tree, whose leaves are the ranks: Algorithm 1 of Demmel, Grigori, Hoemmen and Langou (2008).
// On one process it has no rounds.
import { binomialNode } from '../../comm/binomial';
import { butterflyRounds, swap } from '../../comm/butterfly';
import type { Communicator } from '../../comm/communicator';
import { packTriangle, triangleLength, unpackTriangle } from '../../comm/triangle';
import { DenseMatrix } from '../../matrix/dense';
import { padRows, rowRange } from '../../matrix/operations';
import { mergeTriangles } from './local';
import { type Merge, RanksQ } from './ranks-q';

/** The R of some consecutive ranks' rows. It has fewer rows than columns if they have. */
export interface Reduced {
  readonly r: DenseMatrix;
  readonly totalRows: number;
}

export interface AllReduced extends Reduced {
  readonly q: RanksQ;
  /** This rank's part of Q·[X; 0], without a message. An upper triangular X gives another. */
  ownShare(x: DenseMatrix): DenseMatrix;
}

function leaf(own: DenseMatrix, rows: number): Reduced {
  return { r: rowRange(own, 0, Math.min(rows, own.columns)), totalRows: rows };
}

/** A message is a packed triangle and its count of rows. */
function emptyMessage(n: number): Float64Array {
  return new Float64Array(triangleLength(n) + 1);
}

function toMessage({ r, totalRows }: Reduced): Float64Array {
  const message = emptyMessage(r.columns);
  packTriangle(padRows(r, r.columns), message);
  message[message.length - 1] = totalRows;
  return message;
}

function fromMessage(message: Float64Array, n: number): Reduced {
  const square = new DenseMatrix(n, n);
  unpackTriangle(message, square);
  return leaf(square, message[message.length - 1]);
}

/** Collective. TSQR as an all-reduction of each rank's R. All ranks merge the same pairs, and get the same bits. */
export function allReduceTriangles(own: DenseMatrix, ownRows: number, communicator: Communicator): AllReduced {
  const n = own.columns;
  const merges: Merge[] = [];
  let mine = leaf(own, ownRows);
  for (const round of butterflyRounds(communicator.rank, communicator.size)) {
    const incoming = emptyMessage(n);
    swap(communicator, round, toMessage(mine), incoming);
    const theirs = fromMessage(incoming, n);
    const { r, q } = round.isLower ? mergeTriangles(mine.r, theirs.r) : mergeTriangles(theirs.r, mine.r);
    merges.push({ round, q, ownRows: mine.totalRows, theirRows: theirs.totalRows });
    mine = { r, totalRows: mine.totalRows + theirs.totalRows };
  }
  communicator.reductions++;
  const q = new RanksQ(communicator, merges, n);
  return { ...mine, q, ownShare: (x) => q.ownShare(x) };
}

/** Collective. TSQR as a reduction, in P − 1 messages. Rank 0 gets the whole R, and the others that of their subtree. */
export function reduceTriangles(own: DenseMatrix, ownRows: number, communicator: Communicator): Reduced {
  const { children, parent } = binomialNode(communicator.rank, communicator.size);
  let mine = leaf(own, ownRows);
  for (const rank of children) {
    const values = emptyMessage(own.columns);
    communicator.exchange([], [{ rank, values }]);
    const theirs = fromMessage(values, own.columns);
    mine = { r: mergeTriangles(mine.r, theirs.r).r, totalRows: mine.totalRows + theirs.totalRows };
  }
  if (parent !== undefined) communicator.exchange([{ rank: parent, values: toMessage(mine) }], []);
  communicator.reductions++;
  return mine;
}
