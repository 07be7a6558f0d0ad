import { execFileSync } from 'node:child_process';
import { open, writeFile } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { serializeMatrix } from '../../io';
import { readMatrixRows } from '../../io/node/read-rows';
import { CsrMatrix } from '../../matrix/csr';
import { qrFile, readMatrix } from '../../node';
import { build, largestEntry, minus, randomMatrix } from '../support/reference';
import { csvText, npyMatrix, rowsOf, testFolder } from './support';

describe('readMatrix', () => {
  it.each(['a.mtx', 'a.csv.gz', 'a.npy'])('streams %s through several chunks', async (name) => {
    const a = randomMatrix(50_000, 3);
    const path = testFolder().write(name, serializeMatrix(a, { name }));
    expect(largestEntry(minus(await readMatrix(path), a))).toBe(0);
  });

  it('goes by the content where the name misleads', async () => {
    const path = testFolder().write('a.csv', gzipSync(npyMatrix([[1, 2]])));
    expect(rowsOf(await readMatrix(path))).toEqual([[1, 2]]);
  });

  it.skipIf(process.platform === 'win32')('reads a pipe', async () => {
    const path = testFolder().path('pipe');
    execFileSync('mkfifo', [path]);
    const [matrix] = await Promise.all([readMatrix(path), writeFile(path, '1 2 3\n')]);
    expect(rowsOf(matrix)).toEqual([[1, 2, 3]]);
  });

  it('says why a file cannot be read', async () => {
    const { root, path, write } = testFolder();
    await expect(readMatrix(path('a.mtx'))).rejects.toThrow(/Cannot read .*a\.mtx: there is no such file/);
    await expect(readMatrix(root)).rejects.toThrow('it is a folder');
    await expect(readMatrix(write('a.gz', gzipSync('1,2\n').subarray(0, -2)))).rejects.toThrow('gzip data is damaged');
    await expect(readMatrix(write('a.csv', '1'), { delimeter: ';' })).rejects.toThrow("unknown option 'delimeter'");
  });
});

describe('readMatrixRows', () => {
  const rows = build(9, 9, (i, j) => ((i + j) % 3 === 0 ? 0 : i * j + 1)).to2DArray();
  const lower = rows.flatMap((row, i) => row.slice(0, i + 1).map((value, j) => `${i + 1} ${j + 1} ${value}`));

  it.each([
    ['coordinates', serializeMatrix(CsrMatrix.from(rows), { name: 'a.mtx' })],
    ['a triangle', `%%MatrixMarket matrix coordinate real symmetric\n9 9 45\n${lower.join('\n')}`],
    ['an array', serializeMatrix(rows, { name: 'a.mtx' })],
    ['.npy by rows', npyMatrix(rows, { type: '>f4' })],
    ['.npy by columns', npyMatrix(rows, { fortran: true })],
    ['a table', csvText(rows)],
  ])('reads any range of %s', async (_, content) => {
    const path = testFolder().write('a', content);
    for (const [start, end] of [0, 2, 5].flatMap((start) => [5, 9].map((end) => [start, end]))) {
      const { matrix } = await readMatrixRows(path, {}, (total) => [start, end - 9 + total]);
      expect([matrix.columns, rowsOf(matrix)]).toEqual([9, rows.slice(start, end)]);
    }
  });
});

it.skipIf(process.platform === 'win32')('does not take an interrupted pipe for a short file', async () => {
  const path = testFolder().path('pipe');
  execFileSync('mkfifo', [path]);
  const controller = new AbortController();
  const outcome = qrFile(path, { signal: controller.signal }).catch((error) => error);
  const writer = await open(path, 'w');
  await writer.write('1.5\n'.repeat(1000));
  // By then the reader waits for more. If it is slower, it still has to stop.
  await setTimeout(100);
  controller.abort('interrupted');
  await writer.close();
  expect(await outcome).toBe('interrupted');
});
