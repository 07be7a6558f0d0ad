import { expect, it } from 'vitest';
import { DenseMatrix } from '../../matrix/dense';
import { RandomColumns } from '../../matrix/random';

function drawn(rows, columns, firstRow = 0, seed = 1) {
  const block = new DenseMatrix(rows, columns);
  new RandomColumns(seed).fillUniform(block, firstRow);
  return block.to2DArray();
}

it('gives every row the variance of a uniform number, and no tie to the next', () => {
  const rows = drawn(65, 2000);
  const meanProduct = (x, y) => x.reduce((sum, entry, j) => sum + entry * y[j], 0) / x.length;
  for (let i = 0; i < 64; i++) {
    expect(meanProduct(rows[i], rows[i])).toBeCloseTo(1 / 3, 1);
    expect(meanProduct(rows[i], rows[i + 1])).toBeCloseTo(0, 1);
  }
});

it('gives a part of the rows what the whole would get, and another seed others', () => {
  expect(drawn(3, 2, 7)).toEqual(drawn(10, 2).slice(7));
  expect(drawn(3, 2, 0, 2)).not.toEqual(drawn(3, 2));
});
