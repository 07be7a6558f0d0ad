import { type Block, GROUP } from '../kernels';
import { setToZero } from './blocks';
import { copy, dot, isSafeSquare, safeScale, subtractMultiple } from './columns';
import { addFourByTwo, dotFourByTwo } from './register-blocks';

/** What is factored: the tile alone, or a triangle on top of a tile that is full or is itself a triangle. */
export type Shape = 'dense' | 'rectangle' | 'triangle';

const sums = /* @__PURE__ */ new Float64Array(2 * GROUP);
const factors = /* @__PURE__ */ new Float64Array(2 * GROUP);
let scratch = /* @__PURE__ */ new Float64Array(0);

/**
 * One tile's Householder reflectors, in groups I − V·T·Vᵀ (Schreiber and Van Loan, 1989). A dense tile's V holds its
 * unit diagonal; otherwise that stands in the rows of the triangle on top. All tiles share one scratch array.
 */
export class Tile {
  /** Padded with columns of zeros to whole groups. T follows it in the same array. */
  private readonly v: Block;
  private readonly t: number;

  constructor(
    private readonly shape: Shape,
    rows: number,
    columns: number,
  ) {
    const padded = Math.ceil(columns / GROUP) * GROUP;
    this.t = rows * padded;
    if (scratch.length < this.t + GROUP * padded) scratch = new Float64Array(this.t + GROUP * padded);
    this.v = { rows, columns, stride: rows, data: scratch.fill(0, rows * columns, this.t + GROUP * padded) };
  }

  /** Factors A, under the triangle R unless it is dense, and leaves the new R there. */
  factor(a: Block, r: Block): void {
    copy(a, this.v);
    for (let first = 0; first < a.columns; first += GROUP) {
      const end = Math.min(a.columns, first + GROUP);
      for (let j = first; j < end; j++) this.eliminate(j, first, end, r);
      this.reflect(first, true, r, this.v, end);
    }
  }

  store(v: Block, t: Float64Array): void {
    copy(this.v, v);
    t.set(this.v.data.subarray(this.t, this.t + GROUP * v.columns));
  }

  load(v: Block, t: Float64Array): void {
    copy(v, this.v);
    this.v.data.set(t.subarray(0, GROUP * v.columns), this.t);
  }

  /** [top; C] ← Q or Qᵀ times [top; C]. A dense tile does not use `top`. */
  apply(top: Block, c: Block, transposed: boolean): void {
    const groups = Math.ceil(this.v.columns / GROUP);
    for (let step = 0; step < groups; step++) {
      this.reflect(GROUP * (transposed ? step : groups - 1 - step), transposed, top, c, 0);
    }
  }

  /** The same for Q·[X; 0] with upper triangular X. The reflectors after the jth leave column j alone. */
  expand(x: Block, q: Block): void {
    setToZero(q);
    if (this.shape === 'dense') copy(x, q);
    for (let first = GROUP * Math.floor((x.columns - 1) / GROUP); first >= 0; first -= GROUP) {
      this.reflect(first, false, x, q, first);
    }
  }

  /** The end of the rows in which the reflectors up to the jth can be nonzero. */
  private rowEnd(j: number): number {
    return this.shape === 'triangle' ? Math.min(this.v.rows, j + 1) : this.v.rows;
  }

  /** Makes reflector j, applies it to the rest of its group [first, end), and adds its column to T. */
  private eliminate(j: number, first: number, end: number, r: Block): void {
    const { data, rows } = this.v;
    const dense = this.shape === 'dense';
    const top = dense ? this.v : r;
    const begin = dense ? j + 1 : 0;
    const count = this.rowEnd(j) - begin;
    const x = begin + j * rows;
    const tau = makeReflector(top.data, j + j * top.stride, data, x, count);
    dotFourByTwo(data, begin + first * rows, rows, data, x, x, count, sums);
    for (let k = j + 1; k < end; k++) {
      const w = tau * (top.data[j + k * top.stride] + sums[k - first]);
      top.data[j + k * top.stride] -= w;
      subtractMultiple(w, data, x, data, begin + k * rows, count);
    }
    // T(:, j) = −τ·T·Vᵀvⱼ
    const column = this.t + GROUP * j;
    data[column + j - first] = tau;
    for (let k = first; k < j; k++) {
      const w = tau * (sums[k - first] + (dense ? data[j + k * rows] : 0));
      subtractMultiple(w, data, this.t + GROUP * k, data, column, k - first + 1);
    }
    for (let i = 0; dense && i <= j; i++) {
      r.data[i + j * r.stride] = data[i + j * rows];
      data[i + j * rows] = i === j ? 1 : 0;
    }
  }

  /** Applies the group that starts at `first` to the columns of [top; C] from `from` on. */
  private reflect(first: number, transposed: boolean, top: Block, c: Block, from: number): void {
    const { data, rows } = this.v;
    const begin = this.shape === 'dense' ? first : 0;
    const count = this.rowEnd(first + GROUP - 1) - begin;
    const topRows = this.shape === 'dense' ? 0 : Math.min(GROUP, this.v.columns - first);
    const t = this.t + GROUP * first;
    const down = transposed ? GROUP : 1;
    const across = transposed ? 1 : GROUP;
    for (let j = from; j < c.columns; j += 2) {
      const width = Math.min(2, c.columns - j);
      const c0 = begin + j * c.stride;
      const c1 = c0 + (width - 1) * c.stride;
      dotFourByTwo(data, begin + first * rows, rows, c.data, c0, c1, count, sums);
      for (let side = 0; side < width; side++) {
        const head = first + (j + side) * top.stride;
        const d = GROUP * side;
        for (let k = 0; k < topRows; k++) sums[d + k] += top.data[head + k];
        for (let i = 0; i < GROUP; i++) {
          let w = 0;
          for (let k = 0; k < GROUP; k++) w -= data[t + i * down + k * across] * sums[d + k];
          factors[d + i] = w;
          if (i < topRows) top.data[head + i] += w;
        }
      }
      addFourByTwo(data, begin + first * rows, rows, c.data, c0, c1, count, factors);
    }
  }
}

/** Finds H = I − τ·[1; v][1; v]ᵀ that takes [α; x] to [β; 0]. It puts β in α's place and v in x's, and returns τ. */
function makeReflector(top: Float64Array, pivot: number, data: Float64Array, x: number, count: number): number {
  let squares = dot(data, x, data, x, count);
  let scale = 1;
  if (!(isSafeSquare(squares) && Math.abs(top[pivot]) < 1e140)) {
    let largest = 0;
    for (let i = 0; i < count; i++) largest = Math.max(largest, Math.abs(data[x + i]));
    if (largest === 0) return 0;
    scale = safeScale(Math.max(largest, Math.abs(top[pivot])));
    for (let i = 0; i < count; i++) data[x + i] *= scale;
    squares = dot(data, x, data, x, count);
  }
  const alpha = scale * top[pivot];
  const beta = (alpha < 0 ? 1 : -1) * Math.sqrt(alpha * alpha + squares);
  const inverse = 1 / (alpha - beta);
  for (let i = 0; i < count; i++) data[x + i] *= inverse;
  top[pivot] = beta / scale;
  return (beta - alpha) / beta;
}
