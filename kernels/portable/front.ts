import type { FrontalMatrix, PivotTest, Stack } from '../frontal';

/** Columns are eliminated this many at a time, so that each pass over the rest of the front does eight flops an entry. */
const PANEL = 4;

/** Up to this many numbers, a loop clears them sooner than a call. */
const SHORT_COLUMN = 32;

export function sumUpdates(
  { data, height, stride }: FrontalMatrix,
  count: number,
  orders: Stack<Int32Array>,
  places: Stack<Int32Array>,
  updates: Stack<Float64Array>,
): void {
  if (height > SHORT_COLUMN) data.fill(0, 0, height * stride);
  else for (let j = 0; j < height; j++) for (let i = j; i < height; i++) data[i + j * stride] = 0;
  const rows = places.data;
  const source = updates.data;
  for (let child = 0, j = places.used, k = updates.used; child < count; child++) {
    for (const end = j + orders.data[orders.used + child]; j < end; j++) {
      const target = rows[j] * stride;
      for (let i = j; i < end; i++) data[target + rows[i]] += source[k++];
    }
  }
}

/** Takes L·D·Rᵀ off column j of `data`, for at most PANEL columns of L, from `first` up to `end`. R and D are in `mirror`. */
function updateColumn(
  { height, stride }: FrontalMatrix,
  data: Float64Array,
  mirror: Float64Array,
  j: number,
  first: number,
  end: number,
): void {
  const target = j * stride;
  if (end - first < PANEL) {
    for (let k = first, l = first * stride; k < end; k++, l += stride) {
      const w = mirror[l + j] * mirror[l + k];
      for (let i = j; i < height; i++) data[target + i] -= data[l + i] * w;
    }
    return;
  }
  const l0 = first * stride;
  const l1 = l0 + stride;
  const l2 = l1 + stride;
  const l3 = l2 + stride;
  const w0 = mirror[l0 + j] * mirror[l0 + first];
  const w1 = mirror[l1 + j] * mirror[l1 + first + 1];
  const w2 = mirror[l2 + j] * mirror[l2 + first + 2];
  const w3 = mirror[l3 + j] * mirror[l3 + first + 3];
  for (let i = j; i < height; i++) {
    data[target + i] -= data[l0 + i] * w0 + data[l1 + i] * w1 + (data[l2 + i] * w2 + data[l3 + i] * w3);
  }
}

function updateBothSides(front: FrontalMatrix, mirror: Float64Array, j: number, first: number, end: number): void {
  updateColumn(front, front.data, mirror, j, first, end);
  if (mirror !== front.data) updateColumn(front, mirror, front.data, j, first, end);
}

/** Divides column j and its mirror image by its diagonal entry, if that passes the test. */
function takePivot({ data, height, stride }: FrontalMatrix, mirror: Float64Array, j: number, test: PivotTest): boolean {
  const diagonal = j + j * stride;
  const end = height + j * stride;
  const size = Math.abs(data[diagonal]);
  let largest = 0;
  for (let k = diagonal + 1; k < end; k++) if (Math.abs(data[k]) > largest) largest = Math.abs(data[k]);
  if (!(size > test.floor && (size >= test.ratio * largest || largest * largest <= test.growth * size))) return false;
  const inverse = 1 / data[diagonal];
  for (let k = diagonal + 1; k < end; k++) data[k] *= inverse;
  if (mirror === data) return true;
  mirror[diagonal] = data[diagonal];
  for (let k = diagonal + 1; k < end; k++) mirror[k] *= inverse;
  return true;
}

export function eliminateInOrder(
  front: FrontalMatrix,
  mirror: Float64Array,
  first: number,
  end: number,
  test: PivotTest,
): number {
  for (let start = first; start < end; start += PANEL) {
    const stop = Math.min(end, start + PANEL);
    let next = start;
    for (; next < stop; next++) {
      updateBothSides(front, mirror, next, start, next);
      if (!takePivot(front, mirror, next, test)) break;
    }
    // A column that was refused has had its updates.
    for (let j = Math.min(next + 1, stop); j < front.height; j++) updateBothSides(front, mirror, j, start, next);
    if (next < stop) return next;
  }
  return end;
}

export function splitFront(
  { data, height, stride }: FrontalMatrix,
  width: number,
  values: Stack<Float64Array>,
  updates: Stack<Float64Array>,
): void {
  const l = values.data;
  const rest = updates.data;
  for (let j = 0, k = values.used; j < width; j++) for (let i = j + 1; i < height; i++) l[k++] = data[i + j * stride];
  for (let j = width, k = updates.used; j < height; j++) {
    for (let i = j; i < height; i++) rest[k++] = data[i + j * stride];
  }
}
