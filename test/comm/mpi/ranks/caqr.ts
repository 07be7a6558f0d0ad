import assert from 'node:assert/strict';
import { gridQrCost } from '../../../../caqr/cost-model';
import { gridsOf } from '../../../../caqr/cost-model/grid';
import { BlockCyclicMatrix, parallelCaqr } from '../../../../mpi';
import {
  backwardError,
  build,
  largestEntry,
  minus,
  randomMatrix,
  referenceLoss,
  transposeTimes,
} from '../../../support/reference';
import { below, criticalPath, mine, splits, whole } from './harness';

const spread = (communicator, a, options) =>
  new BlockCyclicMatrix(communicator, a.rows, a.columns, options).fill((i, j) => a.get(i, j));
const collect = (a) => whole(a.communicator, a.toRows());

function checkFactors(communicator, a, options) {
  const what = `${a.rows} × ${a.columns} with ${JSON.stringify(options)}`;
  const input = spread(communicator, a, options);
  const qr = parallelCaqr(input);
  const [q, r] = [collect(qr.q()), collect(qr.r)];
  below(referenceLoss(q), 1e-14, `the loss at ${what}`);
  below(backwardError(a, q, r), 1e-14, `the backward error at ${what}`);
  r.to2DArray().forEach((row, i) => {
    assert.ok(row[i] >= 0 && row.slice(0, i).every((entry) => entry === 0), `row ${i} of R at ${what}`);
  });
  assert.deepEqual(
    collect(input).data,
    a.data.map((entry) => entry + 0),
    'A has changed',
  );
  return { qr, q };
}

export const caqrChecks = {
  'a block-cyclic matrix is dealt as in ScaLAPACK, and comes back to rows'(communicator) {
    const a = randomMatrix(23, 17);
    for (const grid of gridsOf(communicator.size)) {
      const [row, column] = [Math.floor(communicator.rank / grid[1]), communicator.rank % grid[1]];
      const expected = a
        .to2DArray()
        .filter((_, i) => Math.floor(i / 4) % grid[0] === row)
        .map((entries) => entries.filter((_, j) => Math.floor(j / 4) % grid[1] === column));
      for (const [, bounds] of splits(23, communicator.size)) {
        const matrix = BlockCyclicMatrix.fromRows(communicator, mine(communicator, a, bounds), { grid, blockSize: 4 });
        assert.deepEqual(matrix.local.to2DArray(), expected);
        assert.deepEqual(collect(matrix).data, a.data);
      }
    }
  },

  'parallel CAQR factors tall, square and wide matrices on every grid, and applies Q'(communicator) {
    const cases = [
      [37, 22, 5],
      [26, 26, 4],
      [13, 31, 3],
      [3, 2, 8],
      [1, 1, 1],
      [9, 9, 1],
      [700, 11, 7],
    ];
    for (const grid of gridsOf(communicator.size)) {
      for (const [m, n, blockSize] of cases) {
        const { qr, q } = checkFactors(communicator, randomMatrix(m, n), { grid, blockSize });
        const c = randomMatrix(m, 6, 9);
        const rotated = qr.applyQt(spread(communicator, c, { grid, blockSize }));
        below(largestEntry(minus(transposeTimes(q, c), collect(rotated))), 1e-13, 'the error in QᵀC');
        below(largestEntry(minus(c, collect(qr.applyQ(rotated)))), 1e-13, 'the error in QQᵀC');
      }
    }
  },

  'parallel CAQR keeps Q orthonormal on rank-deficient and extreme matrices'(communicator) {
    const random = randomMatrix(21, 21);
    const entries = [
      () => 0,
      () => 1,
      (i, j) => (i === 20 ? j + 1 : 0),
      (i, j) => random.get(i, j % 3),
      (i, j) => random.get(i, j) * 1e-300,
      (i, j) => random.get(i, j) * 1e307,
    ];
    for (const grid of gridsOf(communicator.size)) {
      for (const entry of entries) checkFactors(communicator, build(21, 19, entry), { grid, blockSize: 4 });
    }
  },

  "parallel CAQR's messages and words are those of the paper's table"(communicator) {
    for (const grid of gridsOf(communicator.size)) {
      const counted = criticalPath(communicator, parallelCaqr, (clocked) =>
        new BlockCyclicMatrix(clocked, 256, 192, { grid, blockSize: 16 }).fill((i, j) => Math.sin(i * j)),
      );
      const model = gridQrCost('caqr', { rows: 256, columns: 192, grid, blockSize: 16 });
      // One broadcast carries the reflectors with their multipliers, where the table has two.
      below(counted.messages, model.messages, `the count of messages on ${grid}`);
      below(model.messages / 4, counted.messages, `a quarter of the model's messages on ${grid}`);
      // The table omits terms in bn, such as the uneven last blocks. It takes ⌈log₂ 3⌉ = 2 where some ranks need one step.
      const levels = Math.ceil(Math.log2(grid[0])) + Math.ceil(Math.log2(grid[1]));
      below(counted.words, model.words + 16 * 192 * levels, `the count of words on ${grid}`);
      below(model.words / 2, counted.words, `half of the model's words on ${grid}`);
    }
  },

  'parallel CAQR refuses bad input on all ranks'(communicator) {
    const options = { blockSize: 2 };
    const withEntry = (entry) => () => parallelCaqr(spread(communicator, build(9, 7, entry), options));
    assert.throws(
      withEntry((i, j) => (i === 8 && j === 5 ? Number.NaN : 1)),
      /NaN at row 8, column 5/,
    );
    assert.throws(
      withEntry(() => 1e308),
      /norm is beyond/,
    );
    assert.throws(() => parallelCaqr([[1]]), /Make a BlockCyclicMatrix/);
    assert.throws(() => new BlockCyclicMatrix(communicator, 4, 4, { grid: [5, 5] }), /number of ranks/);
    const qr = parallelCaqr(spread(communicator, randomMatrix(9, 7), options));
    assert.throws(() => qr.applyQ(new BlockCyclicMatrix(communicator, 8, 1, options)), /C has 8 rows/);
    assert.throws(() => qr.applyQ(new BlockCyclicMatrix(communicator, 9, 1)), /in blocks of 96/);
  },
};
