import { CsrMatrix } from '../../../matrix/csr';
import { build, times } from '../../support/reference';

export function diagonal(entries) {
  const places = entries.map((_, i) => i);
  return CsrMatrix.fromTriplets(entries.length, entries.length, places, places, entries);
}

export function cyclicShift(n) {
  const places = Array.from({ length: n }, (_, i) => i);
  const below = places.map((i) => (i + 1) % n);
  return CsrMatrix.fromTriplets(n, n, below, places, Array(n).fill(1));
}

/** factor·A + shift·I, for an A that stores its diagonal. */
export function affine(a, factor, shift = 0) {
  const values = a.values.map((value) => factor * value);
  for (let i = 0; i < a.rows; i++) {
    for (let k = a.rowPointers[i]; k < a.rowPointers[i + 1]; k++) if (a.columnIndices[k] === i) values[k] += shift;
  }
  return new CsrMatrix(a.rows, a.columns, a.rowPointers, a.columnIndices, values);
}

export const unitVector = (n) => build(n, 1, (i) => (i === 0 ? 1 : 0));

/** Hides the entries, and counts the calls and the vectors. */
export function matrixFree(a) {
  const operator = {
    rows: a.rows,
    columns: a.columns,
    calls: 0,
    vectors: 0,
    apply(x, y) {
      operator.calls++;
      operator.vectors += x.columns;
      y.data.set(times(a, x).data);
    },
  };
  return operator;
}
