import type { Block } from '../../kernels/kernels';
import { kernels } from '../../matrix/backend';

/** The pivots whose updates are put off and applied in one product. A 2 × 2 pivot may add one. */
export const PANEL_WIDTH = 32;
/** The update covers the lower triangle with strips this wide, and so wastes half a square on each. */
const STRIP_WIDTH = 64;
/** Plain loops do this many multiplications in the time of a call to the back end. */
const WORTH_A_CALL = 1500;

/** A loop copies this many numbers in the time that it takes to start a block move. */
const WORTH_A_MOVE = 48;

/** The room for a front and its panel. */
export function frontEntries(height: number): number {
  return height * (height + Math.min(height, PANEL_WIDTH) + 1);
}

/**
 * A dense symmetric matrix F under elimination, kept in the lower triangle of a column-major square. Eliminated columns
 * hold L. Those from `panelStart` on have not yet updated the rest of F, and W = LD for them follows the square.
 */
export class Front {
  data: Float64Array = new Float64Array(0);
  /** The row of the whole matrix that each row stands for. */
  readonly rows: Int32Array;
  height = 0;
  /** The leading columns that have had all their updates from other fronts, and so can be pivots. */
  candidates = 0;
  eliminated = 0;
  panelStart = 0;

  constructor(size: number) {
    this.rows = new Int32Array(size);
  }

  /** Starts a matrix of zeros in `data`. */
  reset(data: Float64Array, height: number, candidates: number): void {
    this.data = data;
    this.height = height;
    this.candidates = candidates;
    this.eliminated = 0;
    this.panelStart = 0;
    data.fill(0, 0, height * height);
  }

  /** Where W has its column for the next pivot (slot 0), or for the one after (slot 1). */
  slotStart(slot: number): number {
    return (this.height + this.eliminated - this.panelStart + slot) * this.height;
  }

  /** Copies a column, from `firstRow` down, to a place in an array. Returns the place after it. */
  copyColumn(column: number, firstRow: number, target: Float64Array, place: number): number {
    const { data } = this;
    const start = column * this.height + firstRow;
    const count = this.height - firstRow;
    if (count < WORTH_A_MOVE) for (let i = 0; i < count; i++) target[place + i] = data[start + i];
    else if (target === data) data.copyWithin(place, start, start + count);
    else target.set(data.subarray(start, start + count), place);
    return place + count;
  }

  /** Puts a column of F, with the panel's updates, in a slot of W. F stays as it is, should the pivot be refused. */
  loadColumn(column: number, slot: number): void {
    const { data, height, eliminated } = this;
    const target = this.slotStart(slot);
    for (let i = eliminated; i < column; i++) data[target + i] = data[column + i * height];
    this.copyColumn(column, column, data, target + column);
    const products = (height - eliminated) * (eliminated - this.panelStart);
    if (products < WORTH_A_CALL) this.updateColumn(target, eliminated, column);
    else this.updateStrip(target, eliminated, column, 1);
  }

  /** Applies the panel's updates to the rest of F, and starts a new panel. */
  closePanel(): void {
    const { height, eliminated } = this;
    const products = ((height - eliminated) ** 2 / 2) * (eliminated - this.panelStart);
    if (products < WORTH_A_CALL) {
      for (let j = eliminated; j < height; j++) this.updateColumn(j * height, j, j);
    } else {
      for (let j = eliminated; j < height; j += STRIP_WIDTH) {
        this.updateStrip(j * height, j, j, Math.min(STRIP_WIDTH, height - j));
      }
    }
    this.panelStart = eliminated;
  }

  /** Exchanges rows and columns p ≤ q, both not yet eliminated, in F, L and W with its two slots. */
  exchange(p: number, q: number): void {
    if (p === q) return;
    const { height, rows } = this;
    for (let j = 0; j < p; j++) this.swap(p + j * height, q + j * height);
    this.swap(p + p * height, q + q * height);
    for (let i = p + 1; i < q; i++) this.swap(i + p * height, q + i * height);
    for (let i = q + 1; i < height; i++) this.swap(i + p * height, i + q * height);
    for (let w = height * height, end = this.slotStart(2); w < end; w += height) this.swap(w + p, w + q);
    const row = rows[p];
    rows[p] = rows[q];
    rows[q] = row;
  }

  private swap(first: number, second: number): void {
    const value = this.data[first];
    this.data[first] = this.data[second];
    this.data[second] = value;
  }

  /** Takes a column of the panel's LWᵀ, from `firstRow` down, off the column that starts at `target`. */
  private updateColumn(target: number, firstRow: number, column: number): void {
    const { data, height } = this;
    const end = this.eliminated * height;
    let l = this.panelStart * height;
    let w = height * height + column;
    for (; l + 3 * height < end; l += 4 * height, w += 4 * height) {
      const w0 = data[w];
      const w1 = data[w + height];
      const w2 = data[w + 2 * height];
      const w3 = data[w + 3 * height];
      const l1 = l + height;
      const l2 = l1 + height;
      const l3 = l2 + height;
      for (let i = firstRow; i < height; i++) {
        data[target + i] -= data[l + i] * w0 + data[l1 + i] * w1 + (data[l2 + i] * w2 + data[l3 + i] * w3);
      }
    }
    for (; l < end; l += height, w += height) {
      const w0 = data[w];
      for (let i = firstRow; i < height; i++) data[target + i] -= data[l + i] * w0;
    }
  }

  /** The same for several columns, on the back end. */
  private updateStrip(target: number, firstRow: number, firstColumn: number, columns: number): void {
    const { height, panelStart } = this;
    const depth = this.eliminated - panelStart;
    const l = this.block(firstRow + panelStart * height, height - firstRow, depth);
    const w = this.block(firstColumn + height * height, columns, depth);
    kernels().multiplyTransposed(-1, l, w, 1, this.block(target + firstRow, height - firstRow, columns));
  }

  private block(start: number, rows: number, columns: number): Block {
    const stride = this.height;
    return { rows, columns, stride, data: this.data.subarray(start, start + (columns - 1) * stride + rows) };
  }
}
