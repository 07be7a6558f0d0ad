import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { backwardError, build, largestEntry, minus, randomMatrix, referenceLoss } from '../support/reference';
import { marketText, useCommand } from './support';

const { run, json, refusal, interrupted, write, read, matrix, folder } = useCommand();

const tall = randomMatrix(1500, 6);
write('tall.mtx', marketText(tall));

function expectFactors(a, q, r) {
  expect(referenceLoss(q)).toBeLessThan(5e-14);
  expect(backwardError(a, q, r)).toBeLessThan(5e-14);
  expect(largestEntry(build(r.rows, r.columns, (i, j) => (i > j ? r.get(i, j) : 0)))).toBe(0);
}

describe('qr', () => {
  it.each([
    ['', 'tsqr'],
    ['--tree 3', 'tsqr'],
    ['--tree [[0,1],[2,3,4]]', 'tsqr'],
    ['--method cholqr2', 'cholqr2'],
    ['--method caqr --block-size 4 --tree flat', 'caqr'],
  ])('writes the factors with the flags "%s"', async (flags, method) => {
    expect(await json(`qr tall.mtx --q Q.mtx --r R.mtx ${flags}`)).toMatchObject({ method, rank: 6, rows: 1500 });
    expectFactors(tall, matrix('Q.mtx'), matrix('R.mtx'));
  });

  it('takes CAQR for a wide matrix', async () => {
    const wide = randomMatrix(5, 9);
    write('wide.mtx', marketText(wide));
    expect(await json('qr wide.mtx --q Q.mtx --r R.mtx')).toMatchObject({ method: 'caqr', rank: 5 });
    expectFactors(wide, matrix('Q.mtx'), matrix('R.mtx'));
  });

  it('prints a small R and the rank', async () => {
    write('small.csv', '3 6\n4 8\n');
    expect((await run('qr small.csv')).stdout).toMatch(/rank +1 of 2.*R =\n +5 +10\n +0 /s);
  });

  it('reports the true loss of orthogonality, and warns of a large one', async () => {
    const result = await json('qr gallery:condition:300x10:1e7 --method cgs --q Q.mtx');
    expect(result.loss / referenceLoss(matrix('Q.mtx'))).toBeCloseTo(1, 6);
    expect(result.backwardError).toBeGreaterThan(0);
    expect(result.backwardError).toBeLessThan(1e-15);
    expect(result.warnings).toEqual([expect.stringContaining('far from orthonormal')]);
  });

  it.each([
    ['--no-check', false],
    ['--r R.mtx', false],
    ['--r R.mtx --check', true],
  ])('under %s, whether it measures the loss is %s', async (flags, isMeasured) => {
    expect('loss' in (await json(`qr tall.mtx ${flags}`))).toBe(isMeasured);
  });

  it.each([
    ['gallery:condition:300x10:1e12 --method cholqr', /^cholqr: .*tsqr/],
    ['gallery:gaussian:3x5 --method mgs', /3 × 5.*--method caqr/],
    ['tall.mtx --method mgs --tree flat', /--tree is for tsqr and caqr/],
    ['tall.mtx --tree oak', /--tree.*hybrid/],
    ['tall.mtx --memory lots', /--memory.*256MB/],
    ['tall.mtx --memory 8MB --method cgs', /--memory runs tsqr/],
    ['tall.mtx --memory 8MB --mpi', /--memory.*--mpi/],
    ['gallery:gaussian:9x2 --memory 8MB', /orthokit convert/],
  ])('refuses %s', async (args, message) => {
    expect(await refusal(`qr ${args}`)).toMatch(message);
  });
});

describe('qr --memory', () => {
  const a = randomMatrix(60_000, 5);
  const table = `${a.to2DArray().join('\n')}\n`;
  write('long.csv', table);

  it('factors a file larger than the budget', async () => {
    expect(await json('qr long.csv --memory 2MB --q Q.csv --r R.mtx')).toMatchObject({ rows: 60_000, rank: 5 });
    const cells = read('Q.csv').trim().split(/[,\n]/);
    const q = build(a.rows, a.columns, (i, j) => Number(cells[i * a.columns + j]));
    expectFactors(a, q, matrix('R.mtx'));
    await json('qr long.csv --memory 2MB --r alone.mtx');
    expect(largestEntry(minus(matrix('alone.mtx'), matrix('R.mtx')))).toBeLessThan(1e-11);
  });

  it('names a bad row deep in the file, and leaves the folder as it was', async () => {
    write('bad.csv', `${table}1,2,x,4,5\n`);
    write('kept.npy', 'earlier');
    const before = readdirSync(folder);
    expect(await refusal('qr bad.csv --memory 2MB --q kept.npy --r new.mtx')).toMatch(/bad\.csv, line 60001/);
    expect([readdirSync(folder), read('kept.npy')]).toEqual([before, 'earlier']);
  });

  it('says so on Ctrl-C, and leaves the folder as it was', async () => {
    write('kept.npy', 'earlier');
    const before = readdirSync(folder);
    // An input without end, so that the signal cannot come too late.
    const endless = (line) => ['bash', '-c', 'exec "$@" < <(yes 1,2,3)', 'bash', ...line];
    const outcome = await interrupted('qr /dev/stdin --memory 2MB --q kept.npy', 'SIGINT', endless);
    expect(outcome).toMatchObject({ status: 130, stdout: '', stderr: expect.stringContaining('interrupted') });
    expect([readdirSync(folder), read('kept.npy')]).toEqual([before, 'earlier']);
  });
});
