import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { DenseMatrix } from '../../matrix/dense';

// Plain arithmetic that shares no code with the kernels.

export function build(rows, columns, entry) {
  const a = new DenseMatrix(rows, columns);
  for (let j = 0; j < columns; j++) for (let i = 0; i < rows; i++) a.data[i + j * rows] = entry(i, j);
  return a;
}

/** Uniform on (−1, 1), from the Lehmer generator with multiplier 48271. */
export function seededRandom(seed) {
  let state = ((seed * 7919 + 104729) % 2147483646) + 1;
  return () => {
    state = (state * 48271) % 2147483647;
    return (2 * state) / 2147483647 - 1;
  };
}

export const randomMatrix = (rows, columns, seed = 1) => build(rows, columns, seededRandom(seed));

/** AX for a dense or CSR matrix A. */
export function times(a, x) {
  return build(a.rows, x.columns, (i, j) => {
    let sum = 0;
    if (a.rowPointers) {
      for (let k = a.rowPointers[i]; k < a.rowPointers[i + 1]; k++) {
        sum += a.values[k] * x.data[a.columnIndices[k] + j * x.stride];
      }
    } else {
      for (let k = 0; k < a.columns; k++) sum += a.data[i + k * a.stride] * x.data[k + j * x.stride];
    }
    return sum;
  });
}

/** XᵀY with Kahan's summation, so that long columns do not set the noise floor. */
export function transposeTimes(x, y) {
  return build(x.columns, y.columns, (p, q) => {
    let sum = 0;
    let lost = 0;
    for (let i = 0; i < x.rows; i++) {
      const term = x.data[i + p * x.stride] * y.data[i + q * y.stride] - lost;
      const next = sum + term;
      lost = next - sum - term;
      sum = next;
    }
    return sum;
  });
}

export const minus = (a, b) => build(a.rows, a.columns, (i, j) => a.data[i + j * a.stride] - b.data[i + j * b.stride]);

/** NaN if any entry is. */
export function largestEntry(a) {
  let largest = 0;
  for (let j = 0; j < a.columns; j++) {
    for (let i = 0; i < a.rows; i++) largest = Math.max(largest, Math.abs(a.data[i + j * a.stride]));
  }
  return largest;
}

/** The Frobenius norm, safe from overflow. */
export function norm(a) {
  const scale = largestEntry(a) || 1;
  let sum = 0;
  for (let j = 0; j < a.columns; j++) for (let i = 0; i < a.rows; i++) sum += (a.data[i + j * a.stride] / scale) ** 2;
  return scale * Math.sqrt(sum);
}

/** ‖I − QᵀMQ‖₂. */
export function referenceLoss(q, mass?) {
  const gram = transposeTimes(q, mass ? times(mass, q) : q);
  if (!Number.isFinite(largestEntry(gram))) return Number.POSITIVE_INFINITY;
  return new SingularValueDecomposition(Matrix.eye(q.columns).sub(gram.to2DArray())).norm2;
}

/** ‖A − QR‖ / ‖A‖ in the Frobenius norm. */
export const backwardError = (a, q, r) => norm(minus(a, times(q, r))) / (norm(a) || 1);

/** ‖bⱼ − Axⱼ‖ / ‖bⱼ‖ for each column; the plain norm where bⱼ = 0. */
export function relativeResiduals(a, x, b) {
  const residual = minus(b, times(a, x));
  const column = (matrix, j) => norm(matrix.view(0, j, matrix.rows, 1));
  return Array.from({ length: b.columns }, (_, j) => column(residual, j) / (column(b, j) || 1));
}
