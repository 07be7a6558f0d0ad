import type { CsrMatrix } from '../../matrix/csr';
import { DenseMatrix } from '../../matrix/dense';
import { checkDenseClaim, checkFitsFile } from '../claims';
import type { Reading } from '../input';
import type { Lines } from '../text/lines';
import { Triplets } from '../triplets';
import { readEntries } from './entries';
import { type Header, readHeader } from './header';

/** Spreads a lower triangle, packed by columns at the start of `data`, over the whole matrix. */
function unpackTriangle(data: Float64Array, { rows: n, count, mirror }: Header): void {
  const gap = mirror < 0 ? 1 : 0;
  for (let j = n - 1, end = count; j >= 0; j--) {
    const length = n - j - gap;
    data.copyWithin(j * n + j + gap, end - length, end);
    end -= length;
  }
  for (let j = 0; j < n; j++) {
    if (mirror < 0) data[j + j * n] = 0;
    for (let i = j + 1; i < n; i++) data[j + i * n] = mirror * data[i + j * n];
  }
}

function* readArray(lines: Lines, header: Header): Reading<DenseMatrix> {
  checkDenseClaim(lines.place(), header);
  const matrix = new DenseMatrix(header.rows, header.columns);
  yield* readEntries(lines, header, { i: undefined, j: undefined, values: matrix.data });
  if (header.mirror !== 0) unpackTriangle(matrix.data, header);
  return matrix;
}

function* readCoordinates(lines: Lines, header: Header): Reading<CsrMatrix> {
  const triplets = new Triplets(lines.place(), header, header.count, header.mirror);
  const { i, j, values } = triplets;
  if (header.pattern) values.fill(1);
  yield* readEntries(lines, header, { i, j, values });
  return triplets.toCsr(lines.input.name);
}

export function* readMatrixMarket(lines: Lines): Reading<DenseMatrix | CsrMatrix> {
  const header = yield* readHeader(lines);
  const fields = (header.coordinate ? (header.vector ? 1 : 2) : 0) + (header.pattern ? 0 : 1);
  checkFitsFile(lines.place(), header.count, 2 * fields, lines.input.maxBytes);
  return header.coordinate ? yield* readCoordinates(lines, header) : yield* readArray(lines, header);
}
