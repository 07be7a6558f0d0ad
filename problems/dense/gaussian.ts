// Normal numbers by the ziggurat method (Marsaglia and Tsang, 2000), which nearly always costs one multiplication.

import { DenseMatrix } from '../../matrix/dense';
import { RandomColumns } from '../../matrix/random';
import { allRows, type RowChoice } from '../rows';
import { checkSize, randomFrom, type SeedOption } from './arguments';

/** With 128 layers of equal area under exp(−x²/2): where the tail starts, and that area. */
const LAYERS = 128;
const TAIL_START = 3.442619855899;
const LAYER_AREA = 9.91256303526217e-3;
/** Uniform numbers drawn at a time: few enough to stay in the first-level cache. */
const BATCH = 1024;
/** Long enough that setting up a stream costs little beside drawing from it. */
const BAND_ROWS = 16384;

const density = (x: number): number => Math.exp(-0.5 * x * x);

class NormalSource {
  /** The layers' widths from the bottom up. The first includes the tail's area, and the last is 0. */
  private readonly widths = new Float64Array(LAYERS + 1);
  private readonly batch = new DenseMatrix(BATCH, 1);
  private used = BATCH;

  constructor(private readonly random: RandomColumns) {
    const { widths } = this;
    widths.set([LAYER_AREA / density(TAIL_START), TAIL_START]);
    for (let i = 2; i < LAYERS; i++) {
      widths[i] = Math.sqrt(-2 * Math.log(LAYER_AREA / widths[i - 1] + density(widths[i - 1])));
    }
  }

  fill(values: Float64Array): void {
    const { widths } = this;
    for (let filled = 0; filled < values.length; ) {
      // The leading bits of one number choose the layer, and the rest the place in it, on (−1, 1).
      const scaled = this.uniform() * LAYERS;
      const layer = (scaled | 0) % LAYERS;
      const x = (2 * (scaled - (scaled | 0)) - 1) * widths[layer];
      if (Math.abs(x) < widths[layer + 1]) values[filled++] = x;
      else if (layer === 0) values[filled++] = Math.sign(x) * this.tail();
      else if (this.isUnderCurve(x, layer)) values[filled++] = x;
    }
  }

  /** On (0, 1). */
  private uniform(): number {
    if (this.used === BATCH) {
      this.random.fillUniform(this.batch);
      this.used = 0;
    }
    return (this.batch.data[this.used++] + 1) / 2;
  }

  private isUnderCurve(x: number, layer: number): boolean {
    const bottom = density(this.widths[layer]);
    return bottom + this.uniform() * (density(this.widths[layer + 1]) - bottom) < density(x);
  }

  private tail(): number {
    for (;;) {
      const excess = -Math.log(this.uniform()) / TAIL_START;
      if (-2 * Math.log(this.uniform()) > excess * excess) return TAIL_START + excess;
    }
  }
}

/** The rows from `start` up to `end`. Each band of rows has a stream of its own, so the others need not be drawn. */
export function drawGaussian(
  rows: number,
  columns: number,
  random: RandomColumns,
  [start, end] = allRows(rows),
): DenseMatrix {
  const matrix = new DenseMatrix(end - start, columns);
  const key = new DenseMatrix(1, 1);
  random.fillUniform(key);
  const seed = Math.floor(Math.abs(key.data[0]) * 2 ** 31);
  for (let band = Math.floor(start / BAND_ROWS); band * BAND_ROWS < end; band++) {
    const source = new NormalSource(new RandomColumns(seed + band * 2 ** 32));
    const top = band * BAND_ROWS;
    const drawn = new Float64Array(Math.min(BAND_ROWS, rows - top));
    const wanted = drawn.subarray(Math.max(0, start - top), end - top);
    for (let j = 0; j < columns; j++) {
      source.fill(drawn);
      matrix.column(j).set(wanted, Math.max(0, top - start));
    }
  }
  return matrix;
}

export function gaussianRows(rows: number, columns: number, options: SeedOption, choose: RowChoice): DenseMatrix {
  // Only the chosen rows must fit, and their allocation checks that.
  checkSize('gaussian', rows, columns, 0);
  return drawGaussian(rows, columns, randomFrom('gaussian', options), choose(rows));
}

/** Independent standard normal entries. */
export function gaussian(rows: number, columns: number, options: SeedOption = {}): DenseMatrix {
  return gaussianRows(rows, columns, options, allRows);
}
