import { allGather, failTogether } from '../../comm/agree';
import { type Communicator, toCommunicator } from '../../comm/communicator';
import { ownRows, rowCounts } from '../../comm/rows';
import { DenseMatrix } from '../../matrix/dense';
import { OptionError } from '../../matrix/errors';
import type { MatrixInput } from '../../matrix/foreign';
import { toDense } from '../../matrix/input';
import { workspace } from '../../matrix/operations';
import { checkOptionNames, integerAtLeast } from '../../matrix/options';
import { checkDimensions } from '../../matrix/shape';
import { checkGrid, gridsOf } from '../cost-model/grid';
import { ProcessGrid } from './grid';
import { gridToRows, rowsToGrid } from './redistribute';

export interface BlockCyclicOptions {
  /** Pr × Pc, with the ranks numbered row by row. By default Pr/Pc is as near to m/n as the ranks allow. */
  grid?: readonly [rows: number, columns: number];
  /** The side of a block, and the width of CAQR's panels. The default is 96. */
  blockSize?: number;
}

/** A little narrower than in one process, since other process columns wait while a panel is factored. */
const DEFAULT_BLOCK_SIZE = 96;

/**
 * A grid of the matrix's own proportions gives each rank a square part, which moves the fewest words. Of two that fit
 * equally, the wider one has fewer merges to compute.
 */
function gridFor(rows: number, columns: number, ranks: number): [number, number] {
  const [m, n] = [rows || 1, columns || 1];
  const misfit = ([pr, pc]: [number, number]): number => Math.max((pr * n) / (pc * m), (pc * m) / (pr * n));
  return gridsOf(ranks).sort((p, q) => misfit(p) - misfit(q) || p[0] - q[0])[0];
}

function boundsOf(counts: readonly number[]): number[] {
  const bounds = [0];
  for (const count of counts) bounds.push(bounds[bounds.length - 1] + count);
  return bounds;
}

export function gridOf(a: Pick<BlockCyclicMatrix, 'communicator' | 'grid' | 'blockSize'>): ProcessGrid {
  return new ProcessGrid(a.communicator, a.grid, a.blockSize);
}

/** A dense matrix in ScaLAPACK's layout: block (I, J) lives on process (I mod Pr, J mod Pc). */
export class BlockCyclicMatrix {
  readonly communicator: Communicator;
  readonly rows: number;
  readonly columns: number;
  readonly grid: readonly [rows: number, columns: number];
  readonly blockSize: number;
  /** This rank's blocks, side by side. */
  readonly local: DenseMatrix;

  /** Zeros. Every rank gives the same arguments. */
  constructor(communicator: Communicator, rows: number, columns: number, options: BlockCyclicOptions = {}) {
    const caller = 'BlockCyclicMatrix';
    checkDimensions(caller, rows, columns);
    checkOptionNames(caller, options, ['grid', 'blockSize']);
    this.communicator = toCommunicator(caller, communicator);
    const { size } = this.communicator;
    const { grid = gridFor(rows, columns, size), blockSize = DEFAULT_BLOCK_SIZE } = options;
    checkGrid(caller, grid);
    if (grid[0] * grid[1] !== size) {
      throw new OptionError(`${caller}: the grid is ${grid[0]} × ${grid[1]}, but the number of ranks is ${size}.`);
    }
    this.rows = rows;
    this.columns = columns;
    this.grid = [grid[0], grid[1]];
    this.blockSize = integerAtLeast(caller, 'blockSize', blockSize, 1);
    const { rowAxis, columnAxis } = gridOf(this);
    this.local = workspace(rowAxis.countBefore(rows), columnAxis.countBefore(columns));
  }

  /** Collective. From consecutive blocks of rows, of which each rank gives its own. */
  static fromRows(communicator: Communicator, rows: MatrixInput, options?: BlockCyclicOptions): BlockCyclicMatrix {
    const caller = 'BlockCyclicMatrix.fromRows';
    const ranks = toCommunicator(caller, communicator);
    const own = failTogether(ranks, () => toDense(rows, `${caller}: the block`));
    const bounds = boundsOf(rowCounts(ranks, own, `${caller}: the block`));
    const matrix = new BlockCyclicMatrix(ranks, bounds[ranks.size], own.columns, options);
    rowsToGrid(gridOf(matrix), bounds, own, matrix.local);
    return matrix;
  }

  /** Collective. This rank's block of rows, those of `ownRows`. */
  toRows(): DenseMatrix {
    const [start, end] = ownRows(this.communicator, this.rows);
    const bounds = boundsOf(allGather(this.communicator, [end - start]).map(([count]) => count));
    const own = new DenseMatrix(end - start, this.columns);
    gridToRows(gridOf(this), bounds, this.local, own);
    return own;
  }

  /** Sets this rank's entries from their places in the whole matrix. */
  fill(entry: (row: number, column: number) => number): this {
    const { rowAxis, columnAxis } = gridOf(this);
    const rows = new Int32Array(this.local.rows).map((_, i) => rowAxis.toGlobal(i));
    for (let j = 0; j < this.local.columns; j++) {
      const [values, column] = [this.local.column(j), columnAxis.toGlobal(j)];
      for (let i = 0; i < rows.length; i++) values[i] = entry(rows[i], column);
    }
    return this;
  }
}
