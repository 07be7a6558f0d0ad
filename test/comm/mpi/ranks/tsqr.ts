import assert from 'node:assert/strict';
import { allGather } from '../../../../comm/agree';
import { countMessages, tsqrToRoot } from '../../../../mpi';
import { tsqr } from '../../../../orth/tsqr/tsqr';
import { backwardError, build, randomMatrix, referenceLoss, transposeTimes } from '../../../support/reference';
import { assertClose, assertSameOnAllRanks, below, criticalPath, mine, splits, whole } from './harness';

const identity = (n) => build(n, n, (i, j) => Number(i === j));

export const tsqrChecks = {
  'TSQR gives the R of one process, as an all-reduction and as a reduction'(communicator) {
    for (const a of [randomMatrix(53, 7), randomMatrix(7, 7), randomMatrix(1, 1), randomMatrix(2500, 2)]) {
      const expected = tsqr(a).r;
      for (const [split, bounds] of splits(a.rows, communicator.size)) {
        const own = mine(communicator, a, bounds);
        for (const options of [{}, { keepQ: false }, { tree: 'binary' }]) {
          const { r } = tsqr(own, { ...options, communicator });
          assertClose(r, expected, 1e-13, `R (${split})`);
          assertSameOnAllRanks(communicator, r.data, 'R');
        }
        const atRoot = tsqrToRoot(communicator, own);
        if (communicator.rank === 0) assertClose(atRoot, expected, 1e-13, `the reduction's R (${split})`);
        else assert.equal(atRoot, undefined);
      }
    }
  },

  "TSQR's Q is orthogonal and is applied in the order of the rows, whatever the rank of A"(communicator) {
    const random = randomMatrix(19, 6);
    const entries = [
      (i, j) => random.get(i, j),
      (i, j) => random.get(i, j % 2),
      (i, j) => (i === 18 ? j : 0),
      (i, j) => random.get(i, j) * 4e307,
    ];
    for (const a of entries.map((entry) => build(19, 6, entry))) {
      for (const [split, bounds] of splits(19, communicator.size)) {
        const qr = tsqr(mine(communicator, a, bounds), { communicator });
        const [thin, ownIdentity] = [whole(communicator, qr.q()), mine(communicator, identity(19), bounds)];
        below(backwardError(a, thin, qr.r), 1e-14, `the backward error (${split})`);
        const full = whole(communicator, qr.applyQ(ownIdentity));
        below(referenceLoss(full), 1e-14, `the loss (${split})`);
        assertClose(full.view(0, 0, 19, 6), thin, 1e-14, `the first columns of Q (${split})`);
        assertClose(whole(communicator, qr.applyQt(ownIdentity)), transposeTimes(full, identity(19)), 1e-14, 'Qᵀ');
      }
    }
  },

  'TSQR solves least squares, with the whole solution on every rank'(communicator) {
    const [a, b] = [randomMatrix(19, 6), randomMatrix(19, 2, 4)];
    for (const [split, bounds] of splits(19, communicator.size)) {
      const x = tsqr(mine(communicator, a, bounds), { communicator }).solve(mine(communicator, b, bounds));
      assertClose(x, tsqr(a).solve(b), 1e-13, `x (${split})`);
    }
  },

  'TSQR takes ⌈log P⌉ messages of one packed triangle, and as a reduction P − 1 in all'(communicator) {
    const { rank, size } = communicator;
    const [own, depth, words] = [randomMatrix(30, 10, rank), Math.ceil(Math.log2(size)), 55 + 1];
    for (const factor of [(ranks) => tsqr(own, { communicator: ranks }).q(), (ranks) => tsqrToRoot(ranks, own)]) {
      assert.deepEqual(criticalPath(communicator, factor), { messages: depth, words: depth * words });
    }
    const counting = countMessages(communicator);
    tsqrToRoot(counting, own);
    const sent = allGather(communicator, [counting.sent.messages]).map(([messages]) => messages);
    assert.deepEqual(sent, [0, ...new Array(size - 1).fill(1)]);
  },

  'TSQR refuses a NaN, too few rows and a misfit C, and the ranks stay in step'(communicator) {
    const [[, bounds]] = splits(24, communicator.size);
    const { rank, size } = communicator;
    const spoilt = mine(
      communicator,
      build(24, 3, (i, j) => (i === 23 && j === 1 ? Number.NaN : Math.sin(i * j + i))),
      bounds,
    );
    assert.throws(() => tsqr(spoilt, { communicator }), { code: 'not-finite', message: /NaN at row \d+, column 1/ });
    if (rank === 0 || rank === size - 1) assert.throws(() => tsqrToRoot(communicator, spoilt), { code: 'not-finite' });
    else tsqrToRoot(communicator, spoilt);
    assert.throws(() => tsqr(randomMatrix(1, 9), { communicator }), new RegExp(`A is ${size} × 9`));
    const own = randomMatrix(5, 3, rank);
    assert.throws(() => tsqr(own, { communicator }).applyQt(rank === size - 1 ? [1] : own), { code: 'shape' });
    assert.throws(() => tsqr(own, { communicator, keepQ: false }).q(), /only R/);
  },
};
