// Householder QR with column pivoting and row interchanges (Powell and Reid, 1969). Its error in each row is small
// beside that row, however the rows are scaled. It goes a column at a time, so it is far slower than TSQR.
import { kernels } from '../../matrix/backend';
import type { DenseMatrix } from '../../matrix/dense';
import { columnNorms, fromFunction, rowRange, scaleColumns, transposedProduct } from '../../matrix/operations';
import type { Reflections } from '../tsqr/local';

/** A[:, order] = Q·[R; 0], but for what was left under the threshold. R has a row for each pivot. */
export interface PivotedQr {
  readonly order: number[];
  readonly r: DenseMatrix;
  readonly q: Reflections;
}

/** Step k swaps row k with `row`, and then applies I − 2vvᵀ to the rows from k down. */
interface Step {
  readonly row: number;
  readonly v: DenseMatrix;
}

export function indexOfLargest(values: Float64Array): number {
  let best = 0;
  for (let k = 1; k < values.length; k++) if (Math.abs(values[k]) > Math.abs(values[best])) best = k;
  return best;
}

function swapRows({ data, columns, stride }: DenseMatrix, one: number, other: number): void {
  for (let top = 0; top < columns * stride; top += stride) {
    [data[top + one], data[top + other]] = [data[top + other], data[top + one]];
  }
}

function reflect(v: DenseMatrix, c: DenseMatrix): void {
  kernels().multiplyTransposed(-2, v, transposedProduct(c, v), 1, c);
}

function productOf(steps: readonly Step[]): Reflections {
  const apply = (c: DenseMatrix, transposed: boolean): void => {
    const numbered = [...steps.entries()];
    for (const [k, { row, v }] of transposed ? numbered : numbered.toReversed()) {
      if (transposed) swapRows(c, k, row);
      reflect(v, rowRange(c, k, c.rows));
      if (!transposed) swapRows(c, k, row);
    }
  };
  return { apply };
}

/** Always takes the longest column left (Businger and Golub, 1965), while it is above the threshold. */
export function factorPivoted(a: DenseMatrix, threshold = 0): PivotedQr {
  const work = a.clone();
  const order = Array.from({ length: a.columns }, (_, j) => j);
  const steps: Step[] = [];
  for (let k = 0; k < Math.min(a.rows, a.columns); k++) {
    const rest = work.view(k, k, a.rows - k, a.columns - k);
    const norms = columnNorms(rest);
    const longest = indexOfLargest(norms);
    if (!(norms[longest] > threshold)) break;
    const displaced = work.column(k).slice();
    work.column(k).set(work.column(k + longest));
    work.column(k + longest).set(displaced);
    [order[k], order[k + longest]] = [order[k + longest], order[k]];
    const row = indexOfLargest(rest.column(0));
    swapRows(rest, 0, row);

    const v = fromFunction(rest.rows, 1, (i) => rest.data[i] / norms[longest]);
    v.data[0] += Math.sign(v.data[0]);
    scaleColumns(v, 1 / columnNorms(v)[0]);
    reflect(v, rest);
    rest.column(0).fill(0, 1);
    steps.push({ row: k + row, v });
  }
  return { order, r: rowRange(work, 0, steps.length), q: productOf(steps) };
}
