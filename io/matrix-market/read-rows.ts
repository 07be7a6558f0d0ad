import { sliceRows } from '../../comm/rows';
import type { CsrMatrix } from '../../matrix/csr';
import { DenseMatrix } from '../../matrix/dense';
import { checkDenseClaim, checkSparseClaim } from '../claims';
import type { Reading } from '../input';
import type { Lines } from '../text/lines';
import { Triplets } from '../triplets';
import { type EntryArrays, readEntries, requireNoMoreEntries } from './entries';
import type { Header } from './header';
import { readBody } from './read';

const BATCH_ENTRIES = 2 ** 16;

/** The entries that lie in the rows, or whose mirror images do. */
function* collectEntries(lines: Lines, header: Header, start: number, end: number): Reading<Required<EntryArrays>[]> {
  const [i, j] = [new Int32Array(BATCH_ENTRIES), new Int32Array(BATCH_ENTRIES)];
  const values = new Float64Array(BATCH_ENTRIES);
  const batches: Required<EntryArrays>[] = [];
  for (let before = 0; before < header.count; before += BATCH_ENTRIES) {
    const count = Math.min(BATCH_ENTRIES, header.count - before);
    yield* readEntries(lines, header, { i, j, values: values.subarray(0, count) }, before);
    let kept = 0;
    for (let k = 0; k < count; k++) {
      if (!((i[k] >= start && i[k] < end) || (header.mirror !== 0 && j[k] >= start && j[k] < end))) continue;
      i[kept] = i[k];
      j[kept] = j[k];
      values[kept++] = values[k];
    }
    batches.push({ i: i.slice(0, kept), j: j.slice(0, kept), values: values.slice(0, kept) });
  }
  return batches;
}

function* readCoordinateRows(lines: Lines, header: Header, start: number, end: number): Reading<CsrMatrix> {
  const place = lines.place();
  checkSparseClaim(place, header, 0);
  const batches = yield* collectEntries(lines, header, start, end);
  const count = batches.reduce((sum, { values }) => sum + values.length, 0);
  const triplets = new Triplets(place, header, count, header.mirror);
  let filled = 0;
  for (const batch of batches.splice(0)) {
    for (const key of ['i', 'j', 'values'] as const) triplets[key].set(batch[key], filled);
    filled += batch.values.length;
  }
  return sliceRows(triplets.toCsr(lines.input.name), start, end);
}

function* readArrayRows(lines: Lines, header: Header, start: number, end: number): Reading<DenseMatrix> {
  checkDenseClaim(lines.place(), { rows: end - start + 1, columns: header.columns });
  const [part, column] = [new DenseMatrix(end - start, header.columns), new DenseMatrix(header.rows, 1).data];
  for (let j = 0; j < header.columns; j++) {
    yield* readEntries(lines, header, { i: undefined, j: undefined, values: column }, j * header.rows);
    part.column(j).set(column.subarray(start, end));
  }
  return part;
}

/** The rows from `start` up to `end`, without holding the others. A dense triangle is the exception: it is read whole. */
export function* readBodyRows(
  lines: Lines,
  header: Header,
  start: number,
  end: number,
): Reading<DenseMatrix | CsrMatrix> {
  if (!header.coordinate && header.mirror !== 0) return sliceRows(yield* readBody(lines, header), start, end);
  const part = header.coordinate
    ? yield* readCoordinateRows(lines, header, start, end)
    : yield* readArrayRows(lines, header, start, end);
  yield* requireNoMoreEntries(lines, header);
  return part;
}
