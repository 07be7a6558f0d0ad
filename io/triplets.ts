import type { SparseRows } from '../kernels/kernels';
import { groupByRow, sortAndSum } from '../matrix/compress';
import { type CsrMatrix, wrapSparseRows } from '../matrix/csr';
import { allocate, allocateIndices } from '../matrix/memory';
import type { Shape } from '../matrix/shape';
import { checkSparseClaim } from './claims';
import { malformed } from './input';

/** aⱼᵢ = mirror·aᵢⱼ for a matrix stored as one triangle; 0 for one stored whole. */
export type Mirror = 1 | -1 | 0;

export const SKEW_DIAGONAL = 'a skew-symmetric matrix has only zeros on its diagonal.';

function hasEntry({ rowPointers, columnIndices }: SparseRows, row: number, column: number): boolean {
  let [low, high] = [rowPointers[row], rowPointers[row + 1]];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (columnIndices[middle] < column) low = middle + 1;
    else high = middle;
  }
  return low < rowPointers[row + 1] && columnIndices[low] === column;
}

/** The entries of a sparse file as a reader collects them. Indices start at 0, and the reader checks their range. */
export class Triplets {
  readonly i: Int32Array;
  readonly j: Int32Array;
  readonly values: Float64Array;
  /** The entries in use. A reader that finds fewer than it made room for lowers it. */
  count: number;
  private readonly shape: Shape;

  private readonly mirror: Mirror;

  constructor(place: string, shape: Shape, count: number, mirror: Mirror = 0) {
    const capacity = mirror === 0 ? count : 2 * count;
    checkSparseClaim(place, shape, capacity);
    this.i = allocateIndices(capacity, () => place);
    this.j = allocateIndices(capacity, () => place);
    this.values = allocate(capacity, () => place);
    this.shape = shape;
    this.count = count;
    this.mirror = mirror;
  }

  /** The whole matrix, with duplicates summed. */
  toCsr(name: string): CsrMatrix {
    return wrapSparseRows(this.compress(this.mirror === 0 ? this.count : this.addMirrorImages(name)));
  }

  private compress(count: number): SparseRows {
    const { rows, columns } = this.shape;
    return sortAndSum(groupByRow(rows, columns, this.i, this.j, this.values.subarray(0, count)));
  }

  private addMirrorImages(name: string): number {
    const { i, j, values, count, mirror } = this;
    let total = count;
    let above = 0;
    for (let k = 0; k < count; k++) {
      if (i[k] === j[k]) continue;
      if (i[k] < j[k]) above++;
      i[total] = j[k];
      j[total] = i[k];
      values[total++] = mirror * values[k];
    }
    if (above > 0 && above < total - count) this.refuseBothTriangles(name);
    return total;
  }

  /** Mirroring a file that lists both triangles would silently double its entries. */
  private refuseBothTriangles(name: string): void {
    const { i, j, count } = this;
    const stored = this.compress(count);
    for (let k = 0; k < count; k++) {
      if (i[k] === j[k] || !hasEntry(stored, j[k], i[k])) continue;
      const both = `both (${i[k] + 1}, ${j[k] + 1}) and (${j[k] + 1}, ${i[k] + 1}) are listed`;
      throw malformed(name, `the header promises one triangle, but ${both}. Mark the matrix general, or drop one.`);
    }
  }
}
