import assert from 'node:assert/strict';
import { solve, solveAsync } from '../../../krylov/linear';
import { distributedOperator, openMpi } from '../../../mpi';
import { convectionDiffusion, laplacian } from '../../../problems';
import { assertSameOnAllRanks, below, mine, splits, whole } from '../../comm/mpi/ranks/harness';
import { build, largestEntry, minus, randomMatrix, relativeResiduals } from '../../support/reference';
import { affine, cyclicShift, unitVector } from './systems';

// Runs on every rank, each of which also solves the whole system alone, to compare with. The first failure ends the job.

const communicator = await openMpi();
const isLast = communicator.rank === communicator.size - 1;
const METHODS = ['gmres', 'block-gmres', 'block-cg'];
const matrixFor = (method, grid) => (method === 'block-cg' ? laplacian(grid) : convectionDiffusion(grid));
const evenly = (a) => mine(communicator, a, splits(a.rows, communicator.size)[0][1]);

/** The result with all of X, after a check that the ranks agree on it and that its residuals are the true ones. */
function gathered(a, b, result) {
  const { iterations, history, residuals, stats, status } = result;
  assertSameOnAllRanks(communicator, [iterations, stats.matvecs, stats.reductions, status.length], 'a count');
  assertSameOnAllRanks(communicator, [...history, ...residuals], 'a residual');
  const x = whole(communicator, result.x);
  relativeResiduals(a, x, b).forEach((residual, j) => {
    below(Math.abs(residual - residuals[j]), 1e-12, 'the error in a reported residual');
  });
  return { ...result, x };
}

function solveAcross(a, b, options, bounds = splits(a.rows, communicator.size)[0][1]) {
  const [rows, right] = [a, b].map((matrix) => mine(communicator, matrix, bounds));
  return gathered(a, b, solve(rows, right, { ...options, communicator }));
}

function takesTheStepsOfOneProcess(method) {
  const [a, b] = [matrixFor(method, [12, 11]), randomMatrix(132, 3)];
  for (const [k, [name, bounds]] of splits(132, communicator.size).entries()) {
    const options = { method, preconditioner: 'jacobi', orth: ['auto', 'tsqr'][k % 2] };
    const [alone, across] = [solve(a, b, options), solveAcross(a, b, options, bounds)];
    assert.equal(across.status, 'converged', `${method}, ${name}`);
    below(Math.abs(across.iterations - alone.iterations), 1, `${method}'s extra steps (${name})`);
    below(across.stats.reductions, 1.1 * alone.stats.reductions, `${method}'s reductions (${name})`);
    below(largestEntry(minus(across.x, alone.x)), 1e-6, `${method}'s difference in X (${name})`);
  }
}

function preconditionsEachBlock(method) {
  const [a, b] = [matrixFor(method, [20, 19]), randomMatrix(380, 2)];
  const plain = solveAcross(a, b, { method, preconditioner: 'none' });
  for (const [name, bounds] of splits(380, communicator.size).slice(0, 4)) {
    for (const preconditioner of ['auto', 'ilu0']) {
      const result = solveAcross(a, b, { method, preconditioner }, bounds);
      assert.equal(result.status, 'converged', `${method}, ${preconditioner}, ${name}`);
      below(result.iterations, 0.75 * plain.iterations, `${method}'s steps (${preconditioner}, ${name})`);
    }
  }
}

function deflates(method) {
  const r = randomMatrix(60, 25);
  const b = build(60, 25, (i, j) => [0, r.get(i, 2)][j] ?? r.get(i, j));
  assert.ok(solveAcross(matrixFor(method, [10, 6]), b, { method, preconditioner: 'none' }).converged);
  assert.ok(solveAcross(matrixFor(method, [2, 1]), randomMatrix(2, 3), { method }).converged);
}

async function stopsWhenOneRankAsks(method) {
  const [a, b] = [matrixFor(method, [30, 29]), randomMatrix(870, 2)];
  const options = { method, preconditioner: 'none' };
  const onProgress = isLast ? ({ iteration }) => iteration < 20 : undefined;
  assert.equal(solveAcross(a, b, { ...options, onProgress }).status, 'stopped');
  const signal = isLast ? AbortSignal.abort() : undefined;
  const result = await solveAsync(evenly(a), evenly(b), { ...options, signal, communicator });
  assert.equal(gathered(a, b, result).status, 'stopped');
}

function choosesTogether() {
  const [a, b] = [laplacian([14, 13]), randomMatrix(182, 2)];
  assert.equal(solveAcross(a, b, {}).method, 'block-cg');
  assert.ok(solveAcross(affine(a, 1, -1.3), b, {}).converged);
  assert.equal(
    solveAcross(cyclicShift(50), unitVector(50), { restart: 10, preconditioner: 'none' }).status,
    'stagnated',
  );
  const inner = distributedOperator(communicator, evenly(a));
  const operator = { rows: inner.rows, columns: inner.columns, apply: (x, y) => inner.apply(x, y) };
  const result = gathered(a, b, solve(operator, evenly(b), { communicator }));
  assert.deepEqual([result.method, result.status], ['block-cg', 'converged']);
}

function refusesTogether() {
  const [a, b] = [evenly(convectionDiffusion([5, 4])), evenly(randomMatrix(20, 1))];
  assert.throws(() => solve(a, b, { method: 'block-cg', communicator }), { code: 'not-symmetric' });
  if (isLast) b.set(0, 0, Number.NaN);
  assert.throws(() => solve(a, b, { communicator }), /B has NaN/);
}

for (const check of [takesTheStepsOfOneProcess, preconditionsEachBlock, deflates, stopsWhenOneRankAsks]) {
  for (const method of METHODS) await check(method);
}
choosesTogether();
refusesTogether();
if (communicator.rank === 0) console.log('passed');
