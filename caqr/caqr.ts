// Communication-avoiding QR (Demmel, Grigori, Hoemmen and Langou, 2008): right-looking, with TSQR on each panel.
import { singleProcess } from '../comm/communicator';
import { kernels } from '../matrix/backend';
import { DenseMatrix } from '../matrix/dense';
import type { MatrixInput } from '../matrix/foreign';
import { requireNonEmpty, toDense } from '../matrix/input';
import { workspace } from '../matrix/operations';
import { checkOptionNames, integerAtLeast } from '../matrix/options';
import { factorInRange } from '../orth/range';
import { HouseholderQr, type ImplicitQ, type QrFactorization } from '../orth/tsqr/factorization';
import { factorTall, type Reflections } from '../orth/tsqr/local';
import { type Tree, toTree } from '../orth/tsqr/tree';

export interface CaqrOptions {
  /** The width of a panel. */
  blockSize?: number;
  /** The tree of each panel. The default is 'hybrid'. */
  tree?: Tree;
}

/** Wide enough that the update is not bound by memory, and narrow enough that the panels are a small share of the work. */
const DEFAULT_BLOCK_SIZE = 128;

/** A panel's Q, which acts on the rows from `start` down. */
interface Panel {
  readonly start: number;
  readonly q: Reflections;
}

/** The part of A from (row, column) to its end. */
function from(a: DenseMatrix, row: number, column: number): DenseMatrix {
  return a.view(row, column, a.rows - row, a.columns - column);
}

/** Q = Q₁·Q₂·… */
function productOf(panels: readonly Panel[], rows: number): ImplicitQ {
  return {
    apply(c: DenseMatrix, transposed: boolean): void {
      for (const { start, q } of transposed ? panels : panels.toReversed()) q.apply(from(c, start, 0), transposed);
    },
    leadingColumns(signs: Float64Array): DenseMatrix {
      const result = new DenseMatrix(rows, signs.length);
      for (let j = 0; j < signs.length; j++) result.set(j, j, signs[j]);
      // A panel leaves alone the columns before its own, which are still zero in its rows.
      for (const { start, q } of panels.toReversed()) q.apply(from(result, start, start), false);
      return result;
    },
  };
}

function factorByPanels(a: DenseMatrix, blockSize: number, tree: Tree): { r: DenseMatrix; q: ImplicitQ } {
  const { rows, columns } = a;
  const r = new DenseMatrix(Math.min(rows, columns), columns);
  const work = workspace(rows, columns);
  kernels().copy(a, work);
  const panels: Panel[] = [];
  for (let start = 0; start < r.rows; start += blockSize) {
    const width = Math.min(blockSize, r.rows - start);
    const end = start + width;
    const panel = work.view(start, start, rows - start, width);
    const { r: diagonalBlock, q } = factorTall(panel, panel, tree);
    q.apply(from(work, start, end), true);
    kernels().copy(diagonalBlock, r.view(start, start, width, width));
    kernels().copy(work.view(start, end, width, columns - end), r.view(start, end, width, columns - end));
    panels.push({ start, q });
  }
  return { r, q: productOf(panels, rows) };
}

/** For a caller that has checked its own arguments. `label` names A in errors. */
export function factorDense(
  a: DenseMatrix,
  label: string,
  blockSize = DEFAULT_BLOCK_SIZE,
  tree: Tree = 'hybrid',
): QrFactorization {
  const { r, q } = factorInRange(a, label, singleProcess(), (inRange) => factorByPanels(inRange, blockSize, tree));
  return new HouseholderQr(a.rows, r, q);
}

/** The QR factorization of a matrix of any shape. */
export function caqr(A: MatrixInput, options: CaqrOptions = {}): QrFactorization {
  checkOptionNames('caqr', options, ['blockSize', 'tree']);
  const blockSize = integerAtLeast('caqr', 'blockSize', options.blockSize ?? DEFAULT_BLOCK_SIZE, 1);
  const tree = toTree('caqr', options.tree);
  const a = toDense(A, 'caqr: A');
  requireNonEmpty(a, 'caqr: A');
  return factorDense(a, 'caqr: A', blockSize, tree);
}
