import { describe, expect, it } from 'vitest';
import { largestEntry, minus, randomMatrix, times, transposeTimes } from '../support/reference';
import { marketText, useCommand } from './support';

const { run, json, refusal, write, read, matrix } = useCommand();

// price = 10 + 2·area − 3·age exactly.
const HOUSES = [
  [50, 107, 1],
  [80, 155, 5],
  [65, 134, 2],
  [120, 220, 10],
  [30, 49, 7],
];
write('houses.csv', `area,price,age\n${HOUSES.join('\n')}\n`);
write('towns.csv', `Sales\n\ntown;area;price;age\r\n${HOUSES.map((row) => `Ås;${row.join(',0;')}\r\n`).join('')}`);
write('bare.csv', `${HOUSES.map((row) => [9, ...row]).join('\n')}\n`);

function expectClose(actual, expected) {
  expect(actual).toHaveLength(expected.length);
  for (const [k, value] of expected.entries()) expect(actual[k]).toBeCloseTo(value, 9);
}

describe.each([
  ['in memory', ''],
  ['out of core', '--memory 8MB'],
])('lstsq %s', (_, mode) => {
  it('prints the coefficients by column name', async () => {
    const { status, stdout, stderr } = await run(`lstsq houses.csv --target price --intercept ${mode}`);
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    expect(stdout).toMatch(/\n +price\nintercept +10\narea +2\nage +-3\n/);
  });

  it('reads the target beside the columns that are chosen', async () => {
    const fit = await json(`lstsq towns.csv --target price --columns age,area --intercept ${mode}`);
    expect(fit).toMatchObject({ columnNames: ['intercept', 'age', 'area'], targetNames: ['price'], rank: 3, rows: 5 });
    expectClose(fit.x.flat(), [10, -3, 2]);
  });

  it('numbers columns as the file does', async () => {
    const fit = await json(`lstsq bare.csv --target 3 --columns 4,2 --intercept ${mode}`);
    expect(fit).toMatchObject({ columnNames: ['intercept', 'column 4', 'column 2'], targetNames: ['column 3'] });
    expectClose(fit.x.flat(), [10, -3, 2]);
  });

  it('does not take the place of the target for the name of another column', async () => {
    write('frame.csv', ',0,1,2\n0,3,7,1\n1,6,5,2\n2,12,1,4\n');
    const fit = await json(`lstsq frame.csv --target 0 --columns 2 ${mode}`);
    expect(fit).toMatchObject({ columnNames: ['2'], targetNames: ['0'] });
    expectClose(fit.x.flat(), [3]);
  });

  it('fits several targets, and saves them by name', async () => {
    await json(`lstsq houses.csv --target age --target price --out fit.csv ${mode}`);
    const [head, row] = read('fit.csv').split('\n');
    expect(head).toBe('age,price');
    const dot = (p, q) => HOUSES.reduce((sum, house) => sum + house[p] * house[q], 0);
    expectClose(row.split(',').map(Number), [dot(0, 2) / dot(0, 0), dot(0, 1) / dot(0, 0)]);
  });

  it('leaves a residual orthogonal to A for a file B', async () => {
    const [a, b] = [randomMatrix(300, 7), randomMatrix(300, 2, 2)];
    write('A.csv', a.to2DArray().join('\n'));
    write('B.csv', b.to2DArray().join('\n'));
    const { residualNorms } = await json(`lstsq A.csv B.csv --out X.mtx ${mode}`);
    const residual = minus(b, times(a, matrix('X.mtx')));
    expect(largestEntry(transposeTimes(a, residual))).toBeLessThan(1e-12);
    expectClose(residualNorms, [Math.hypot(...residual.column(0)), Math.hypot(...residual.column(1))]);
  });

  it('warns of equal columns, and gives the solution of least norm', async () => {
    write('twins.csv', 'p,q,y\n1,1,2\n2,2,4\n3,3,6\n');
    const { x, rank, warnings } = await json(`lstsq twins.csv --target y ${mode}`);
    expect({ rank, warnings }).toEqual({ rank: 1, warnings: [expect.stringContaining('least norm')] });
    expectClose(x.flat(), [1, 1]);
  });

  it.each([
    ['houses.csv', /nothing to fit.*--target/],
    ['houses.csv --target cost', /^lstsq: .*no column .cost.*area.*price/],
    ['towns.csv --target price', /town.*--columns/],
  ])('refuses %s', async (args, message) => {
    expect(await refusal(`lstsq ${args} ${mode}`)).toMatch(message);
  });
});

describe('lstsq', () => {
  it('solves a wide problem from Matrix Market files', async () => {
    const a = randomMatrix(4, 9);
    // A solution in the range of Aᵀ has the least norm.
    const x = transposeTimes(a, randomMatrix(4, 1, 2));
    write('wide.mtx', marketText(a));
    write('b.mtx', marketText(times(a, x)));
    expectClose((await json('lstsq wide.mtx b.mtx')).x.flat(), x.data);
  });

  it('refuses B together with --target', async () => {
    expect(await refusal('lstsq houses.csv bare.csv --target price')).toMatch(/both bare\.csv and --target/);
  });
});
