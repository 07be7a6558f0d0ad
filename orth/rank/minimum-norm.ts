import { kernels } from '../../matrix/backend';
import { DenseMatrix } from '../../matrix/dense';
import { LimitError } from '../../matrix/errors';
import { findNonFinite } from '../../matrix/input';
import { columnNorms, dividedColumns, fromFunction, padRows, product, rowRange } from '../../matrix/operations';
import { factorAnyShape } from '../tsqr/local';
import { type RankRevealed, revealRank, roundingThreshold } from './independent';
import { factorPivoted } from './pivoted';

/** Least squares with the R factor of a matrix: the shortest x that minimizes ‖Rx − c‖ at the rank that it found. */
export interface TriangleSolver {
  readonly rank: number;
  solve(caller: string, c: DenseMatrix): DenseMatrix;
}

/** QR without pivoting loses as many digits in the small rows as the rows differ in scale. */
const MAX_UNPIVOTED_SPREAD = 100;
/** Shortening x may move its fit by this share of the right-hand side, which changes ‖b − Ax‖² by rounding error. */
const MAX_DRIFT = 1e-8;

export function finiteSolution(caller: string, x: DenseMatrix): DenseMatrix {
  if (findNonFinite(x) === undefined) return x;
  throw new LimitError(`${caller}: the solution overflows double precision. Scale A up, or B down.`);
}

/** The shortest X with CᵀX = Y, for independent columns of C. */
function shortestSolution(constraints: DenseMatrix, y: DenseMatrix, needsPivoting: boolean): DenseMatrix {
  const pivoted = needsPivoting ? factorPivoted(constraints) : undefined;
  const { r, q } = pivoted ?? factorAnyShape(constraints);
  const head = fromFunction(r.rows, y.columns, (i, j) => y.get(pivoted?.order[i] ?? i, j));
  kernels().solveUpper(r.view(0, 0, r.rows, r.rows), head, true);
  const x = padRows(head, constraints.rows);
  q.apply(x, false);
  return x;
}

/** The rank is that of unit columns, so that no column is dropped for its scale alone. */
export class MinimumNormSolver implements TriangleSolver {
  readonly rank: number;
  /** D, the norms of the columns. */
  private readonly scales: Float64Array;
  private readonly revealed: RankRevealed;
  private readonly noise: number;

  /** For the R of a matrix that has `rows` rows. */
  constructor(
    private readonly r: DenseMatrix,
    rows: number,
  ) {
    this.noise = roundingThreshold(rows, r.columns);
    this.scales = columnNorms(r);
    this.revealed = revealRank(dividedColumns(r, this.scales), this.noise);
    this.rank = this.revealed.rank;
  }

  solve(caller: string, c: DenseMatrix): DenseMatrix {
    if (this.rank === 0) return new DenseMatrix(this.r.columns, c.columns);
    return finiteSolution(caller, this.rank === this.r.columns ? this.solveUnique(c) : this.solveDeficient(c));
  }

  private solveUnique(c: DenseMatrix): DenseMatrix {
    const x = c.clone();
    kernels().solveUpper(this.r, x, false);
    return x;
  }

  /**
   * The shortest x leans on the largest columns. Where those are nearly dependent, as high powers are, its terms cancel
   * and rounding ruins the fit. The minimizer with the shortest Dx then takes its place.
   */
  private solveDeficient(c: DenseMatrix): DenseMatrix {
    const sizes = this.scales.filter((scale) => scale > 0).sort();
    const isGraded = sizes[sizes.length - 1] > MAX_UNPIVOTED_SPREAD * sizes[0];
    const x = this.minimizer(c, this.scales, isGraded);
    if (!isGraded) return x;

    const balanced = this.minimizer(c, new Float64Array(this.scales.length).fill(1), false);
    const safe = fromFunction(x.rows, x.columns, (i, j) => balanced.get(i, j) / (this.scales[i] || Infinity));
    const terms = columnNorms(fromFunction(x.rows, x.columns, (i, j) => x.get(i, j) * this.scales[i]));
    const change = product(this.r, x);
    kernels().multiply(-1, this.r, safe, 1, change);
    const [changes, safeTerms, sides] = [change, balanced, c].map(columnNorms);
    for (let j = 0; j < x.columns; j++) {
      const drift = changes[j] + Number.EPSILON * terms[j];
      if (!(drift <= MAX_DRIFT * sides[j] + 10 * this.noise * safeTerms[j])) x.column(j).set(safe.column(j));
    }
    return x;
  }

  /** With the dependent columns = the independent ones times Z, every minimizer has [I Z]·Dx = y. This is the shortest. */
  private minimizer(c: DenseMatrix, scales: Float64Array, isGraded: boolean): DenseMatrix {
    const { rank, order, r, q } = this.revealed;
    const n = order.length;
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
    const constraints = fromFunction(n, rank, (k, i) => scales[order[k]] * weight(k, i));
    const shortest = shortestSolution(constraints, y, isGraded);
    const x = new DenseMatrix(n, c.columns);
    for (let j = 0; j < x.columns; j++) for (let k = 0; k < n; k++) x.set(order[k], j, shortest.get(k, j));
    return x;
  }
}
