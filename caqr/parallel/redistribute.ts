import type { Message } from '../../comm/communicator';
import { kernels } from '../../matrix/backend';
import { DenseMatrix } from '../../matrix/dense';
import { fromFunction, rowRange } from '../../matrix/operations';
import type { ProcessGrid } from './grid';

// Between consecutive blocks of rows, where rank k has the rows from bounds[k] up to bounds[k + 1], and a grid.

/** The entries of a block of rows that one rank has on the grid. */
interface Piece {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
}

function piecesOfOwnRows(grid: ProcessGrid, bounds: readonly number[], columns: number): Piece[] {
  const { rank, size } = grid.communicator;
  const width = grid.columnAxis.processes;
  return Array.from({ length: size }, (_, other) => {
    const [down, across] = [grid.rowAxis.at(Math.floor(other / width)), grid.columnAxis.at(other % width)];
    const first = down.countBefore(bounds[rank]);
    const count = down.countBefore(bounds[rank + 1]) - first;
    return {
      rows: new Int32Array(count).map((_, i) => down.toGlobal(first + i) - bounds[rank]),
      columns: new Int32Array(across.countBefore(columns)).map((_, j) => across.toGlobal(j)),
    };
  });
}

/** For each rank, the view of the local matrix that lies in its block of rows. */
function stripes({ rowAxis }: ProcessGrid, bounds: readonly number[], local: DenseMatrix): DenseMatrix[] {
  return bounds
    .slice(1)
    .map((end, rank) => rowRange(local, rowAxis.countBefore(bounds[rank]), rowAxis.countBefore(end)));
}

function byRank(blocks: readonly DenseMatrix[]): Message[] {
  return blocks.map(({ data }, rank) => ({ rank, values: data })).filter(({ values }) => values.length > 0);
}

/** Collective. Fills each rank's `local` part of the grid from the blocks of rows. */
export function rowsToGrid(grid: ProcessGrid, bounds: readonly number[], own: DenseMatrix, local: DenseMatrix): void {
  const outgoing = piecesOfOwnRows(grid, bounds, own.columns).map(({ rows, columns }) =>
    fromFunction(rows.length, columns.length, (i, j) => own.data[rows[i] + columns[j] * own.stride]),
  );
  const places = stripes(grid, bounds, local);
  const incoming = places.map(({ rows, columns }) => new DenseMatrix(rows, columns));
  grid.communicator.exchange(byRank(outgoing), byRank(incoming));
  places.forEach((place, rank) => {
    kernels().copy(incoming[rank], place);
  });
}

/** Collective. Fills each rank's `own` block of rows from the grid. */
export function gridToRows(grid: ProcessGrid, bounds: readonly number[], local: DenseMatrix, own: DenseMatrix): void {
  const outgoing = stripes(grid, bounds, local).map((stripe) => stripe.clone());
  const pieces = piecesOfOwnRows(grid, bounds, own.columns);
  const incoming = pieces.map(({ rows, columns }) => new DenseMatrix(rows.length, columns.length));
  grid.communicator.exchange(byRank(outgoing), byRank(incoming));
  pieces.forEach(({ rows, columns }, rank) => {
    const { data } = incoming[rank];
    for (let j = 0, next = 0; j < columns.length; j++) {
      for (let i = 0; i < rows.length; i++) own.data[rows[i] + columns[j] * own.stride] = data[next++];
    }
  });
}
