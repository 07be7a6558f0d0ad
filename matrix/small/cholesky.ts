import { DenseMatrix } from '../dense';

export interface Cholesky {
  /** Upper triangular with RᵀR = G on the leading `factored` columns, and zero after them. */
  r: DenseMatrix;
  factored: number;
}

/** Reads the upper triangle of G, and stops at the first pivot that is not above `floor` times its diagonal entry. */
export function cholesky(gram: DenseMatrix, floor = 0): Cholesky {
  const n = gram.columns;
  const r = new DenseMatrix(n, n);
  const { data } = r;
  for (let j = 0; j < n; j++) {
    for (let i = 0; i <= j; i++) {
      const entry = gram.data[i + j * gram.stride];
      let sum = entry;
      for (let k = 0; k < i; k++) sum -= data[k + i * n] * data[k + j * n];
      if (i === j && !(sum > floor * entry && sum > 0 && sum < Infinity)) {
        r.column(j).fill(0);
        return { r, factored: j };
      }
      data[i + j * n] = i === j ? Math.sqrt(sum) : sum / data[i + i * n];
    }
  }
  return { r, factored: n };
}
