import { kernels } from '../../matrix/backend';
import { DenseMatrix } from '../../matrix/dense';
import { InputError } from '../../matrix/errors';
import { columnRange, workspace } from '../../matrix/operations';
import type { Operator } from '../../matrix/operator';
import type { Space } from '../../orth/space';
import type { Problem } from './problem';

/** The first residuals are measured this many columns at a time, which bounds their memory. */
const MEASURED_TOGETHER = 8;

export function columnOf(a: DenseMatrix, j: number): DenseMatrix {
  return columnRange(a, j, j + 1);
}

/** AX = B, with the best X so far and the true norms of its residuals. */
export class LinearSystem {
  readonly a: Operator;
  readonly x: DenseMatrix;
  /** The largest residual norm that each column may keep. */
  readonly targets: Float64Array;
  readonly rightNorms: Float64Array;
  readonly residualNorms: Float64Array;
  matvecs = 0;
  private readonly b: DenseMatrix;
  /** The columns of X that may be other than zero. */
  private readonly moved = new Set<number>();
  private readonly workspaces = new Map<string, DenseMatrix>();

  constructor(
    { a, b, x0, caller }: Problem,
    { tol, atol }: { tol: number; atol: number },
    readonly space: Space,
  ) {
    this.a = a;
    this.b = b;
    this.x = new DenseMatrix(b.rows, b.columns);
    this.rightNorms = space.norms(b);
    this.targets = this.rightNorms.map((norm) => Math.max(tol * norm, atol));
    this.residualNorms = this.rightNorms.slice();
    requireInRange(this.rightNorms, `${caller}: B`);
    if (x0 !== undefined) this.startFrom(x0);
    requireInRange(this.residualNorms, `${caller}: B − A·x0`);
  }

  /** The columns that do not meet their tolerance. */
  get unsolved(): number[] {
    return Array.from(this.targets.keys()).filter((j) => !this.isSolved(j));
  }

  isSolved(j: number): boolean {
    return this.residualNorms[j] <= this.targets[j];
  }

  relative(j: number, norm: number = this.residualNorms[j]): number {
    return this.rightNorms[j] === 0 ? 0 : norm / this.rightNorms[j];
  }

  /** Long vectors with arbitrary contents. Each name keeps its memory, so later batches touch no fresh pages. */
  vectors(name: string, columns: number): DenseMatrix {
    let held = this.workspaces.get(name);
    if (held === undefined || held.columns < columns) {
      held = workspace(this.b.rows, columns);
      this.workspaces.set(name, held);
    }
    return columnRange(held, 0, columns);
  }

  multiply(x: DenseMatrix, y: DenseMatrix): void {
    this.a.apply(x, y);
    this.matvecs += x.columns;
  }

  /** out ← bⱼ − A·candidate for each of the columns j. */
  residualsOf(columns: readonly number[], candidates: DenseMatrix, out: DenseMatrix): void {
    this.multiply(candidates, out);
    for (const [k, j] of columns.entries()) kernels().combine(1, columnOf(this.b, j), -1, columnOf(out, k));
  }

  /** out ← bⱼ − Axⱼ. */
  currentResidual(j: number, out: DenseMatrix): void {
    if (this.moved.has(j)) this.residualsOf([j], columnOf(this.x, j), out);
    else kernels().copy(columnOf(this.b, j), out);
  }

  accept(j: number, candidate: DenseMatrix, residualNorm: number): void {
    kernels().copy(candidate, columnOf(this.x, j));
    this.residualNorms[j] = residualNorm;
    this.moved.add(j);
  }

  /** Where bⱼ = 0 the solution is 0, whatever x0 holds. */
  private startFrom(x0: DenseMatrix): void {
    for (let first = 0; first < x0.columns; first += MEASURED_TOGETHER) {
      const guesses = columnRange(x0, first, Math.min(x0.columns, first + MEASURED_TOGETHER));
      const columns = Array.from({ length: guesses.columns }, (_, k) => first + k);
      const residuals = this.vectors('residuals', columns.length);
      this.residualsOf(columns, guesses, residuals);
      for (const [k, norm] of this.space.norms(residuals).entries()) {
        if (this.rightNorms[first + k] > 0) this.accept(first + k, columnOf(guesses, k), norm);
      }
    }
  }
}

function requireInRange(norms: Float64Array, label: string): void {
  const j = norms.findIndex((norm) => !Number.isFinite(norm));
  if (j >= 0)
    throw new InputError('not-finite', `${label} has a norm beyond 1.8e308 in column ${j}. Scale the system.`);
}
