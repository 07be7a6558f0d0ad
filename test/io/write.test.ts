import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parseMatrix, serializeMatrix } from '../../io';
import { writeWhole } from '../../io/node/output';
import { checkMatrixOutput } from '../../io/node/write';
import { CsrMatrix } from '../../matrix/csr';
import { DenseMatrix } from '../../matrix/dense';
import { readMatrix, writeMatrix } from '../../node';
import { build, seededRandom } from '../support/reference';
import { parseRows, rowsOf, testFolder } from './support';

const random = seededRandom(3);
const wild = build(40, 5, () => random() * 10 ** (300 * random()));
wild.data.set([Number.MAX_VALUE, Number.MIN_VALUE, 1e21, 0.1 + 0.2, 0]);
const NAMES = ['mtx', 'npy', 'npz', 'csv', 'tsv', 'txt', 'rb'].flatMap((type) => [`a.${type}`, `a.${type}.gz`]);

describe('writing', () => {
  it.each(NAMES)('%s reads back to the same bits', async (name) => {
    const path = testFolder().path(name);
    for (const a of [wild, wild.view(3, 1, 9, 2), CsrMatrix.from(wild)]) {
      await writeMatrix(path, a);
      expect(rowsOf(await readMatrix(path))).toEqual(rowsOf(a));
      expect(parseRows(serializeMatrix(a, { name }))).toEqual(rowsOf(a));
    }
  });

  it.each(['a.mtx', 'a.npy', 'a.csv'])('%s keeps the sign of zero', (name) => {
    expect(parseRows(serializeMatrix([[-0, 0]], { name }))).toEqual([[-0, 0]]);
  });

  it.each(['0 1 2;0.5 1.5 2.5', '1 5;2 7', '-0 5;1 2', '1.234;2.345', '1 234;2 345', '1.5 234;2.5 345'])(
    'reads back the table %s, though it looks like something else',
    (text) => {
      const rows = text.split(';').map((row) => row.split(' ').map(Number));
      for (const name of ['a.csv', 'a.tsv', 'a.txt']) {
        const { matrix, warnings } = parseMatrix(serializeMatrix(rows, { name }));
        expect([rowsOf(matrix), warnings]).toEqual([rows, []]);
      }
    },
  );

  it('keeps names as text in CSV', () => {
    const columnNames = ['=SUM(A1)', 'a,"b"', '@x', '2020'];
    const bytes = serializeMatrix([[1, 2, 3, 4]], { name: 'a.csv', columnNames });
    expect(Buffer.from(bytes).toString()).toBe(`"'=SUM(A1)","a,""b""","'@x","2020"\n1.0,2.0,3.0,4.0\n`);
  });

  it.each(['2020|2021', 'x|1', 'a b|c;d', '#n|%'])('reads back the names %s', (text) => {
    const columnNames = text.split('|');
    for (const name of ['a.csv', 'a.tsv', 'a.txt']) {
      const file = parseMatrix(serializeMatrix([[1, 2]], { name, columnNames }));
      expect([file.columnNames, rowsOf(file.matrix)]).toEqual([columnNames, [[1, 2]]]);
    }
  });

  it('refuses a dense copy that would not fit, and leaves nothing', async () => {
    const { root, path } = testFolder();
    const huge = CsrMatrix.fromTriplets(2e6, 2e6, [0], [0], [1]);
    await expect(writeMatrix(path('a.npy'), huge)).rejects.toThrow(/a dense copy .* needs 32 TB/);
    expect(readdirSync(root)).toEqual([]);
  });

  it.each(['a.csv', 'a.csv.gz'])('leaves an earlier %s whole when writing fails midway', async (name) => {
    const { root, write } = testFolder();
    const path = write(name, 'earlier');
    function* failing() {
      yield 'half';
      throw new Error('interrupted');
    }
    await expect(writeWhole(path, failing())).rejects.toThrow('interrupted');
    expect([readdirSync(root), readFileSync(path, 'utf8')]).toEqual([[name], 'earlier']);
  });

  it.skipIf(process.platform === 'win32')(
    'leaves an earlier file whole, and no other, when Ctrl-C ends the process',
    () => {
      const { root, write } = testFolder();
      const script = `
      import { writeWhole } from '${new URL('../../io/node/output.ts', import.meta.url)}';
      async function* interrupted() {
        yield 'half';
        process.kill(process.pid, 'SIGINT');
        await new Promise((resolve) => setTimeout(resolve, 60_000));
      }
      await writeWhole(process.argv[1], interrupted());`;
      const path = write('a.csv', 'earlier');
      const { signal } = spawnSync(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', script, path]);
      expect([signal, readdirSync(root), readFileSync(path, 'utf8')]).toEqual(['SIGINT', ['a.csv'], 'earlier']);
    },
  );

  it('writes through a link, and keeps the permissions', async () => {
    const { path, write } = testFolder();
    chmodSync(write('a.csv', 'earlier'), 0o600);
    symlinkSync(path('a.csv'), path('link.csv'));
    await writeMatrix(path('link.csv'), [[7]]);
    expect([readFileSync(path('a.csv'), 'utf8'), statSync(path('a.csv')).mode & 0o777]).toEqual(['7.0\n', 0o600]);
  });

  it('finds a bad path beforehand, and changes nothing', async () => {
    const { root, path } = testFolder();
    await expect(checkMatrixOutput(path('missing/a.csv'))).rejects.toThrow('its folder does not exist');
    await expect(checkMatrixOutput(root)).rejects.toThrow('it is a folder');
    await expect(checkMatrixOutput(path('a.xlsx'))).rejects.toThrow('the extension sets the format');
    await checkMatrixOutput(path('a.csv'));
    expect(readdirSync(root)).toEqual([]);
  });

  it('refuses entries that could not be read back', async () => {
    const a = new DenseMatrix(1, 1, Float64Array.of(Number.NaN));
    await expect(writeMatrix(testFolder().path('a.mtx'), a)).rejects.toMatchObject({ code: 'not-finite' });
  });
});
