// Finds columns of a small matrix that are independent, and that span the others to within a threshold.
import { kernels } from '../../matrix/backend';
import { DenseMatrix } from '../../matrix/dense';
import { columnNorms, columnRange, scaleColumns, transposedProduct } from '../../matrix/operations';
import { factorAnyShape, type Reflections } from '../tsqr/local';
import { smallestSingular } from './estimate';

/** A[:, order] = Q·R, where the first `rank` columns are the independent ones. */
export interface RankRevealed {
  readonly rank: number;
  readonly order: readonly number[];
  readonly r: DenseMatrix;
  /** Absent where A is R. */
  readonly q?: Reflections;
}

/**
 * The size, against unit columns, under which a direction is rounding error. QR's error grows about like √m, not
 * like the m of its bound, which would throw away real information in a long matrix.
 */
export function roundingThreshold(rows: number, columns: number): number {
  return Number.EPSILON * Math.max(columns, 4 * Math.sqrt(rows));
}

function indexOfLargest(values: Float64Array): number {
  return values.reduce((best, value, k) => (Math.abs(value) > Math.abs(values[best]) ? k : best), 0);
}

/** Gram-Schmidt that always takes the longest column left (Businger and Golub, 1965), while it is above the threshold. */
function pivot(a: DenseMatrix, threshold: number): { order: number[]; rank: number } {
  const work = a.clone();
  const order = Array.from({ length: a.columns }, (_, j) => j);
  let rank = 0;
  for (; rank < Math.min(a.rows, a.columns); rank++) {
    const norms = columnNorms(columnRange(work, rank, a.columns));
    const offset = indexOfLargest(norms);
    if (!(norms[offset] > threshold)) break;
    const longest = rank + offset;
    const q = columnRange(work, longest, longest + 1).clone();
    work.column(longest).set(work.column(rank));
    [order[rank], order[longest]] = [order[longest], order[rank]];
    scaleColumns(q, 1 / norms[offset]);
    const later = columnRange(work, rank + 1, a.columns);
    kernels().multiplyTransposed(-1, q, transposedProduct(later, q), 1, later);
  }
  return { order, rank };
}

function reordered(a: DenseMatrix, order: readonly number[]): DenseMatrix {
  const result = new DenseMatrix(a.rows, a.columns);
  order.forEach((from, to) => {
    result.column(to).set(a.column(from));
  });
  return result;
}

/** For an upper triangular or trapezoidal A with entries near 1. */
export function revealRank(a: DenseMatrix, threshold: number): RankRevealed {
  const n = a.columns;
  // The margin covers the estimate's error, so the usual case costs O(n²).
  if (a.rows === n && smallestSingular(a).value > 10 * threshold) {
    return { rank: n, order: Array.from({ length: n }, (_, j) => j), r: a };
  }
  const { order, rank: most } = pivot(a, threshold);
  // Pivoting can hide a small singular value, as in Kahan's matrix. Its vector names the column to drop (Chan, 1987).
  for (let rank = most; ; rank--) {
    const { r, q } = factorAnyShape(reordered(a, order));
    if (rank === 0) return { rank, order, r, q };
    const { value, vector } = smallestSingular(r.view(0, 0, rank, rank));
    if (value > threshold) return { rank, order, r, q };
    order.push(...order.splice(vector === undefined ? rank - 1 : indexOfLargest(vector), 1));
  }
}
