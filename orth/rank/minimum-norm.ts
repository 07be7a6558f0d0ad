import { kernels } from '../../matrix/backend';
import { DenseMatrix } from '../../matrix/dense';
import { LimitError } from '../../matrix/errors';
import { findNonFinite } from '../../matrix/input';
import { columnNorms, fromFunction, padRows, rowRange } from '../../matrix/operations';
import { twoNorm } from '../../matrix/small/norm';
import { factorAnyShape } from '../tsqr/local';
import { type RankRevealed, revealRank, roundingThreshold } from './independent';

/** Column j divided by scales[j], where that is not zero. A reciprocal could overflow. */
export function dividedColumns(a: DenseMatrix, scales: Float64Array): DenseMatrix {
  const { data, stride } = a;
  return fromFunction(a.rows, a.columns, (i, j) => data[i + j * stride] / (scales[j] || 1));
}

/** Least squares with the R factor of a matrix that has `rows` rows: the shortest x that minimizes ‖Rx − c‖. */
export class MinimumNormSolver {
  readonly rank: number;
  private readonly scales: Float64Array;
  private readonly revealed: RankRevealed;
  private readonly noise: number;

  /** Without `rcond`, the rank is that of unit columns, so that no column is dropped for its scale alone. */
  constructor(
    private readonly r: DenseMatrix,
    rows: number,
    rcond?: number,
  ) {
    this.noise = roundingThreshold(rows, r.columns);
    this.scales = rcond === undefined ? columnNorms(r) : new Float64Array(r.columns).fill(twoNorm(r));
    this.revealed = revealRank(dividedColumns(r, this.scales), rcond ?? this.noise);
    this.rank = this.revealed.rank;
  }

  solve(caller: string, c: DenseMatrix): DenseMatrix {
    const x = this.rank === this.r.columns ? this.solveUnique(c) : this.solveShortest(c);
    if (findNonFinite(x) === undefined) return x;
    throw new LimitError(`${caller}: the solution overflows double precision. Scale A up, or B down.`);
  }

  private solveUnique(c: DenseMatrix): DenseMatrix {
    const x = c.clone();
    kernels().solveUpper(this.r, x, false);
    return x;
  }

  /** With the dependent columns = the independent ones times Z, every minimizer has [I Z]·Dx = y, for the scales D. */
  private solveShortest(c: DenseMatrix): DenseMatrix {
    const { rank, order, r, q } = this.revealed;
    const n = order.length;
    const x = new DenseMatrix(n, c.columns);
    if (rank === 0) return x;
    const rotated = c.clone();
    q?.apply(rotated, true);
    const [y, z] = [rowRange(rotated, 0, rank), r.view(0, rank, rank, n - rank).clone()];
    for (const side of [y, z]) kernels().solveUpper(r.view(0, 0, rank, rank), side, false);

    // Noise in Z would tie a column to others of a far different scale, and shift the shortest solution by much.
    const weight = (position: number, i: number): number => {
      if (position < rank) return position === i ? 1 : 0;
      const entry = z.get(i, position - rank);
      return Math.abs(entry) > this.noise ? entry : 0;
    };
    // Each constraint pivots on its own independent column, so constraints that share no unknown do not mix.
    const constraints = factorAnyShape(fromFunction(n, rank, (k, i) => this.scales[order[k]] * weight(k, i)));
    kernels().solveUpper(constraints.r, y, true);
    const shortest = padRows(y, n);
    constraints.q.apply(shortest, false);
    for (let j = 0; j < x.columns; j++) for (let k = 0; k < n; k++) x.set(order[k], j, shortest.get(k, j));
    return x;
  }
}

/** The numerical rank of a matrix with `rows` rows, from its R factor. */
export function numericalRank(r: DenseMatrix, rows: number): number {
  return new MinimumNormSolver(r, rows).rank;
}
