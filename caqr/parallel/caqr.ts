import { firstOffered, uncountedAllReduce } from '../../comm/agree';
import { kernels } from '../../matrix/backend';
import type { DenseMatrix } from '../../matrix/dense';
import { InputError, ShapeError } from '../../matrix/errors';
import { findNonFinite, requireNonEmpty } from '../../matrix/input';
import { columnNorms, rowRange, scaleColumns } from '../../matrix/operations';
import { describe } from '../../matrix/options';
import { requireSameRows } from '../../matrix/shape';
import { BlockCyclicMatrix, gridOf } from './block-cyclic';
import { GridQ } from './grid-q';

// Right-looking parallel CAQR: Algorithm 3 of Demmel, Grigori, Hoemmen and Langou (2008).

/** A = Q·[R; 0] for an m × n matrix, with k = min(m, n). Every matrix is on A's grid, and every method is collective. */
export interface ParallelQrFactorization {
  /** k × n, upper triangular with a diagonal ≥ 0. */
  readonly r: BlockCyclicMatrix;
  /** The first k columns of Q. */
  q(): BlockCyclicMatrix;
  applyQ(c: BlockCyclicMatrix): BlockCyclicMatrix;
  applyQt(c: BlockCyclicMatrix): BlockCyclicMatrix;
}

/** Reflectors are applied with sums a few times a column's norm, so a matrix this near to overflow is scaled down. */
const NEAR_OVERFLOW = 2 ** 960;
const SCALE_DOWN = 2 ** -64;

function zerosOnGridOf(a: BlockCyclicMatrix, rows: number, columns: number): BlockCyclicMatrix {
  return new BlockCyclicMatrix(a.communicator, rows, columns, { grid: a.grid, blockSize: a.blockSize });
}

function requireBlockCyclic(a: unknown, label: string): void {
  if (a instanceof BlockCyclicMatrix) return;
  throw new InputError('invalid', `${label} is ${describe(a)}. Make a BlockCyclicMatrix, as with its fromRows.`);
}

/** Collective. Works on a copy of A, scaled if it must be, and refuses what is not finite before and after. */
function transformCopy(a: BlockCyclicMatrix, label: string, transform: (copy: DenseMatrix) => void): BlockCyclicMatrix {
  const largest = Float64Array.of(columnNorms(a.local).reduce((most, norm) => Math.max(most, norm), 0));
  uncountedAllReduce(a.communicator, largest, 'max');
  const scale = largest[0] < NEAR_OVERFLOW ? 1 : SCALE_DOWN;
  if (scale !== 1)
    requireFiniteOnGrid(a, (value, place) => `${label} has ${value} at ${place}. Every entry must be finite.`);
  const copy = zerosOnGridOf(a, a.rows, a.columns);
  kernels().combine(scale, a.local, 0, copy.local);
  transform(copy.local);
  if (scale === 1) return copy;
  scaleColumns(copy.local, 1 / scale);
  requireFiniteOnGrid(copy, () => `${label} has a column whose norm is beyond 1.8e308. Scale the matrix.`);
  return copy;
}

function requireFiniteOnGrid(a: BlockCyclicMatrix, word: (value: number, place: string) => string): void {
  const { rowAxis, columnAxis } = gridOf(a);
  const own = findNonFinite(a.local);
  const found = firstOffered(
    a.communicator,
    own && [own.value, rowAxis.toGlobal(own.row), columnAxis.toGlobal(own.column)],
  );
  if (found === undefined) return;
  const [value, row, column] = found.values;
  throw new InputError('not-finite', word(value, `row ${row}, column ${column} (counting from 0)`));
}

/** Collective. The QR factorization of a matrix of any shape on a 2-D grid. A is not changed. */
export function parallelCaqr(a: BlockCyclicMatrix): ParallelQrFactorization {
  requireBlockCyclic(a, 'parallelCaqr: A');
  requireNonEmpty(a, 'parallelCaqr: A');
  const diagonal = Math.min(a.rows, a.columns);
  const implicit = new GridQ(gridOf(a), a);
  const reduced = transformCopy(a, 'parallelCaqr: A', (copy) => implicit.factor(copy));
  if (diagonal === a.rows) return factorizationOf(implicit, reduced, a.rows);
  const r = zerosOnGridOf(a, diagonal, a.columns);
  kernels().copy(rowRange(reduced.local, 0, r.local.rows), r.local);
  return factorizationOf(implicit, r, a.rows);
}

function factorizationOf(implicit: GridQ, r: BlockCyclicMatrix, rows: number): ParallelQrFactorization {
  const layoutOf = ({ grid, blockSize }: BlockCyclicMatrix): string =>
    `a ${grid.join(' × ')} grid in blocks of ${blockSize}`;
  const apply = (caller: string, c: BlockCyclicMatrix, transposed: boolean): BlockCyclicMatrix => {
    requireBlockCyclic(c, `${caller}: C`);
    requireSameRows(caller, 'C', c, { rows, columns: r.columns });
    if (layoutOf(c) !== layoutOf(r))
      throw new ShapeError(`${caller}: C is on ${layoutOf(c)}, but A is on ${layoutOf(r)}.`);
    return transformCopy(c, `${caller}: C`, (copy) => implicit.apply(copy, transposed));
  };
  return {
    r,
    q(): BlockCyclicMatrix {
      const q = zerosOnGridOf(r, rows, r.rows).fill((i, j) => (i === j ? 1 : 0));
      implicit.expand(q.local);
      return q;
    },
    applyQ: (c) => apply('applyQ', c, false),
    applyQt: (c) => apply('applyQt', c, true),
  };
}
