import { CsrMatrix } from '../../matrix/csr';
import type { DenseMatrix } from '../../matrix/dense';
import type { Shape } from '../../matrix/shape';
import { formatNumber } from '../text/number';

export function arrayHeaderLines({ rows, columns }: Shape): string[] {
  return ['%%MatrixMarket matrix array real general', `${rows} ${columns}`];
}

export function* matrixMarketLines(a: DenseMatrix | CsrMatrix): Generator<string> {
  if (a instanceof CsrMatrix) {
    yield '%%MatrixMarket matrix coordinate real general';
    yield `${a.rows} ${a.columns} ${a.values.length}`;
    for (let i = 0; i < a.rows; i++) {
      for (let k = a.rowPointers[i]; k < a.rowPointers[i + 1]; k++) {
        yield `${i + 1} ${a.columnIndices[k] + 1} ${formatNumber(a.values[k])}`;
      }
    }
    return;
  }
  yield* arrayHeaderLines(a);
  for (let j = 0; j < a.columns; j++) for (const value of a.column(j)) yield formatNumber(value);
}
