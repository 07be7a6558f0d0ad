import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { failTogether } from '../../../../comm/agree';
import { InputError } from '../../../../matrix/errors';
import {
  countMessages,
  gatherRows,
  observeMessages,
  openMpi,
  ownRows,
  readOwnRows,
  selectOwnRows,
} from '../../../../mpi';
import { randomMatrix, seededRandom } from '../../../support/reference';
import { assertSameOnAllRanks, below, criticalPath, mine, splits } from './harness';

export const messageChecks = {
  'allReduce sums, with the same bits on every rank'(communicator) {
    const valuesOf = (rank) =>
      Float64Array.from({ length: 200 }, seededRandom(rank)).map((x, k) => x * 10 ** ((k * rank) % 7));
    const values = valuesOf(communicator.rank);
    communicator.allReduce(values);
    assertSameOnAllRanks(communicator, values, 'the sum');
    for (let rank = 0; rank < communicator.size; rank++) for (const [k, x] of valuesOf(rank).entries()) values[k] -= x;
    below(Math.max(...values.map(Math.abs)), 1e-9, 'the error');
  },

  'allReduce takes maxima, and keeps a NaN'(communicator) {
    const { rank, size } = communicator;
    const values = Float64Array.of(rank, -rank - 1, rank === size - 1 ? Number.NaN : 1);
    communicator.allReduce(values, 'max');
    assert.deepEqual([...values], [size - 1, -1, Number.NaN]);
  },

  'allReduce takes ⌈log P⌉ messages, all of which a wrapper sees'(communicator) {
    const depth = Math.ceil(Math.log2(communicator.size));
    const traffic = criticalPath(communicator, (clocked) => clocked.allReduce(new Float64Array(7)));
    assert.deepEqual(traffic, { messages: depth, words: 7 * depth });
    const seen = [];
    const inner = countMessages(communicator);
    const outer = observeMessages(inner, (sends) => seen.push(...sends));
    outer.allReduce(new Float64Array(0));
    assert.deepEqual([seen.length, outer.reductions], [inner.sent.messages, 1]);
  },

  'exchange passes long, short and empty messages round a ring, in order'(communicator) {
    const { rank, size } = communicator;
    const [next, previous] = [(rank + 1) % size, (rank + size - 1) % size];
    const from = (sender) => [50_000, 1, 0, 5].map((length) => new Float64Array(length).map((_, k) => k + sender / 8));
    const received = from(-1);
    communicator.exchange(
      from(rank).map((values) => ({ rank: next, values })),
      received.map((values) => ({ rank: previous, values })),
    );
    assert.deepEqual(received, from(previous));
  },

  'exchange refuses a rank that does not exist, and an array of another type'(communicator) {
    const send = (rank, values) => () => communicator.exchange([{ rank, values }], []);
    assert.throws(send(communicator.size, new Float64Array(1)), /there is no rank/);
    assert.throws(send(0, new Float32Array(1)), /must be a Float64Array/);
    assert.throws(() => communicator.allReduce(new Float64Array(1), 'min'), { code: 'option' });
  },

  async 'openMpi gives the same communicator again'(communicator) {
    assert.equal(await openMpi(), communicator);
  },

  'gatherRows puts any split together on rank 0'(communicator) {
    const a = randomMatrix(23, 3);
    for (const [, bounds] of splits(23, communicator.size)) {
      const gathered = gatherRows(communicator, mine(communicator, a, bounds));
      assert.deepEqual(gathered?.to2DArray(), communicator.rank === 0 ? a.to2DArray() : undefined);
    }
    const [start, end] = ownRows(communicator, 23);
    const again = gatherRows(communicator, a.view(start, 0, end - start, 3));
    if (again) assert.deepEqual(again.to2DArray(), a.to2DArray());
  },

  async 'a rank selects or reads its own rows, and all hear of a file that one cannot read'(communicator) {
    const { rank, size } = communicator;
    const path = `${process.argv[1]}.${rank}.mtx`;
    writeFileSync(path, '%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n1 1 5\n3 1 7\n2 2 6\n');
    const expected = [
      [5, 0, 7],
      [0, 6, 0],
      [7, 0, 0],
    ];
    for (const own of [await readOwnRows(communicator, path), selectOwnRows(communicator, expected)]) {
      assert.equal(own.rows, Math.ceil((3 - rank) / size) + 0);
      assert.deepEqual(gatherRows(communicator, own)?.to2DArray(), rank === 0 ? expected : undefined);
    }
    const reading = readOwnRows(communicator, rank === size - 1 ? `${path}.absent` : path);
    await assert.rejects(reading, { name: 'FileError', message: /absent/ });
  },

  'an error on one rank is thrown on all'(communicator) {
    const work = () => {
      if (communicator.rank === communicator.size - 1) throw new InputError('not-finite', 'κ is ∞.');
    };
    assert.throws(() => failTogether(communicator, work), {
      name: 'InputError',
      code: 'not-finite',
      message: /^κ is ∞/,
    });
  },
};
