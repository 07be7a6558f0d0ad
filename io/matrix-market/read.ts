import type { CsrMatrix } from '../../matrix/csr';
import { DenseMatrix } from '../../matrix/dense';
import { checkDenseClaim } from '../claims';
import type { Reading } from '../input';
import type { Lines } from '../text/lines';
import { Triplets } from '../triplets';
import { readEntries, requireNoMoreEntries } from './entries';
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
  yield* readEntries(lines, header, { i: undefined, j: undefined, values: matrix.data.subarray(0, header.count) });
  if (header.mirror !== 0) unpackTriangle(matrix.data, header);
  return matrix;
}

function* readCoordinates(lines: Lines, header: Header): Reading<CsrMatrix> {
  const triplets = new Triplets(lines.place(), header, header.count, header.mirror);
  const { i, j, values } = triplets;
  yield* readEntries(lines, header, { i, j, values: values.subarray(0, header.count) });
  return triplets.toCsr(lines.input.name);
}

/** Everything after the header. */
export function* readBody(lines: Lines, header: Header): Reading<DenseMatrix | CsrMatrix> {
  const matrix = header.coordinate ? yield* readCoordinates(lines, header) : yield* readArray(lines, header);
  yield* requireNoMoreEntries(lines, header);
  return matrix;
}

export function* readMatrixMarket(lines: Lines): Reading<DenseMatrix | CsrMatrix> {
  return yield* readBody(lines, yield* readHeader(lines));
}
