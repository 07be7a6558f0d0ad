import type { DenseMatrix } from '../../matrix/dense';
import { scaleRows } from '../../matrix/operations';

/** R ← SR with a diagonal ≥ 0. Returns the signs S, which Q's columns must take too. */
export function makeDiagonalPositive(r: DenseMatrix): Float64Array {
  const signs = new Float64Array(Math.min(r.rows, r.columns));
  for (let i = 0; i < signs.length; i++) signs[i] = r.data[i + i * r.stride] < 0 ? -1 : 1;
  scaleRows(r, signs);
  return signs;
}
