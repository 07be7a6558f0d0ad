import type { DenseMatrix } from '../../matrix/dense';
import { formatNumber } from '../text/number';
import { csvField } from './escape';

export function* tableLines(a: DenseMatrix, delimiter: string, columnNames?: readonly string[]): Generator<string> {
  if (columnNames !== undefined) yield columnNames.map(csvField).join(delimiter);
  const { rows, columns, stride, data } = a;
  for (let i = 0; i < rows; i++) {
    // A first row of 0, 1, 2, … would look like the header that pandas writes.
    let line = i === 0 && Object.is(data[0], 0) ? '0.0' : formatNumber(data[i]);
    for (let j = 1; j < columns; j++) line += delimiter + formatNumber(data[i + j * stride]);
    yield line;
  }
}
