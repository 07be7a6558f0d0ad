// The top of the TSQR tree, whose leaves are the ranks. On one process it has no rounds.
import { butterflyRounds, swap } from '../../comm/butterfly';
import type { Communicator } from '../../comm/communicator';
import { packTriangle, triangleLength, unpackTriangle } from '../../comm/triangle';
import { DenseMatrix } from '../../matrix/dense';
import { padRows, rowRange } from '../../matrix/operations';
import { mergeTriangles } from './local';

export interface Reduced {
  /** The same on every rank. It has fewer rows than columns if the whole matrix has. */
  readonly r: DenseMatrix;
  readonly totalRows: number;
  /** This rank's rows of Q·[X; 0], where Q is the product of the merges. An upper triangular X gives another. */
  ownShare(x: DenseMatrix): DenseMatrix;
}

/** Collective. TSQR as an all-reduction of each rank's R. A message is a packed triangle and its count of rows. */
export function allReduceTriangles(own: DenseMatrix, ownRows: number, communicator: Communicator): Reduced {
  const n = own.columns;
  const descents: ((x: DenseMatrix) => DenseMatrix)[] = [];
  let [r, totalRows] = [own, ownRows];
  for (const round of butterflyRounds(communicator.rank, communicator.size)) {
    const [outgoing, incoming] = [0, 1].map(() => new Float64Array(triangleLength(n) + 1));
    packTriangle(padRows(r, n), outgoing);
    outgoing[triangleLength(n)] = totalRows;
    swap(communicator, round, outgoing, incoming);
    const [square, theirRows] = [new DenseMatrix(n, n), incoming[triangleLength(n)]];
    unpackTriangle(incoming, square);
    const [mine, theirs] = [rowRange(r, 0, Math.min(totalRows, n)), rowRange(square, 0, Math.min(theirRows, n))];
    const merged = round.isLower ? mergeTriangles(mine, theirs) : mergeTriangles(theirs, mine);
    descents.unshift((x) => {
      const stack = padRows(x, mine.rows + theirs.rows);
      merged.q.apply(stack, false);
      return stack.view(round.isLower ? 0 : theirs.rows, 0, mine.rows, x.columns);
    });
    r = merged.r;
    totalRows += theirRows;
  }
  communicator.reductions++;
  return { r, totalRows, ownShare: (x) => descents.reduce((share, descend) => descend(share), x) };
}
