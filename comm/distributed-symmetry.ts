import type { CsrMatrix } from '../matrix/csr';
import { DenseMatrix } from '../matrix/dense';
import { type Asymmetry, ROUNDING_ASYMMETRY } from '../matrix/symmetry';
import { firstOffered } from './agree';
import type { Communicator, Message } from './communicator';
import { deliver, type Halo } from './halo';
import { positionOf, type SplitRows } from './split-rows';

function forEachEntry(a: CsrMatrix, visit: (row: number, column: number, value: number) => void): void {
  for (let i = 0; i < a.rows; i++) {
    for (let k = a.rowPointers[i]; k < a.rowPointers[i + 1]; k++) visit(i, a.columnIndices[k], a.values[k]);
  }
}

/** A[row, column] for sorted rows. It is 0 where either index is −1. */
function entryAt(a: CsrMatrix, row: number, column: number): number {
  if (row < 0) return 0;
  const place = positionOf(a.columnIndices, column, a.rowPointers[row], a.rowPointers[row + 1]);
  return place < 0 ? 0 : a.values[place];
}

/** √sᵢ, where sᵢ is the largest magnitude in row i. */
function rowScales({ block, coupling, boundary }: SplitRows): Float64Array {
  const largest = new Float64Array(block.rows);
  const include = (row: number, value: number): void => {
    largest[row] = Math.max(largest[row], Math.abs(value));
  };
  forEachEntry(block, (i, _, value) => include(i, value));
  forEachEntry(coupling, (k, _, value) => include(boundary[k], value));
  return largest.map(Math.sqrt);
}

/** (i, j, aᵢⱼ, √sᵢ) for each entry outside the diagonal block, addressed to the owner of row j. */
function entriesForMirrors(split: SplitRows, halo: Halo, firstRow: number, scales: Float64Array): Message[] {
  const { rowPointers, columnIndices, values } = split.coupling.transpose();
  return halo.sources.map(({ rank, start, end }) => {
    const packed = new Float64Array(4 * (rowPointers[end] - rowPointers[start]));
    for (let ghost = start; ghost < end; ghost++) {
      for (let k = rowPointers[ghost]; k < rowPointers[ghost + 1]; k++) {
        const row = split.boundary[columnIndices[k]];
        packed.set([firstRow + row, split.ghosts[ghost], values[k], scales[row]], 4 * (k - rowPointers[start]));
      }
    }
    return { rank, values: packed };
  });
}

/** Collective. The test of `findAsymmetry` on a matrix spread by rows. All ranks get the same answer. */
export function findAsymmetryAcross(
  communicator: Communicator,
  split: SplitRows,
  halo: Halo,
  firstRow: number,
): Asymmetry | undefined {
  const scales = rowScales(split);
  let found: number[] | undefined;
  const compare = (row: number, column: number, value: number, mirror: number, scale: number): void => {
    const allowed = ROUNDING_ASYMMETRY * scale * scales[column - firstRow];
    if (Math.abs(value - mirror) > allowed) found ??= [row, column, value, mirror];
  };
  forEachEntry(split.block, (i, j, value) => {
    compare(firstRow + i, firstRow + j, value, entryAt(split.block, j, i), scales[i]);
  });
  for (const { values } of deliver(communicator, entriesForMirrors(split, halo, firstRow, scales))) {
    const entries = new DenseMatrix(4, values.length / 4, values);
    for (let k = 0; k < entries.columns; k++) {
      const [row, column, value, scale] = entries.column(k);
      const mirrorRow = positionOf(split.boundary, column - firstRow);
      compare(row, column, value, entryAt(split.coupling, mirrorRow, positionOf(split.ghosts, row)), scale);
    }
  }
  const first = firstOffered(communicator, found);
  if (first === undefined) return undefined;
  const [row, column, value, mirror] = first.values;
  return { row, column, value, mirror };
}
