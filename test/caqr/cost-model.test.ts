import { describe, expect, it } from 'vitest';
import { bestGrid, gridQrCost, modelledSeconds, outOfCoreQrCost, PETA, tallQrCost } from '../../caqr/cost-model';

const near = (cost) =>
  Object.fromEntries(Object.entries(cost).map(([name, value]) => [name, expect.closeTo(value, 3)]));

describe('the cost model', () => {
  it.each([
    ['tsqr', 450_000 + 54_000, 3],
    ['cholqr', 225_000 + 9_000, 3],
    ['cgs', 450_000, 180],
    ['mgs', 450_000, 180],
    ['pdgeqrf', 450_000 - 2_250, 180],
  ])('gives the counts of %s at 2000 × 30 on 8 processors', (method, flops, messages) => {
    expect(tallQrCost(method, { rows: 2000, columns: 30, processors: 8 })).toEqual({ flops, messages, words: 1350 });
  });

  it.each([
    ['tsqr', 17_856, 12, 2_979 + 36],
    ['cholqr', 9_072, 9_000 / 271, 4_500],
    ['mgs', 18_000, 72, 2_250 + 4_500],
    ['pfdgeqrf', 17_856, 7_500 / 271, 1_116_000 / 271 + 2_223],
  ])('gives the counts of %s at 250 × 6 with 271 words of memory', (method, flops, messages, words) => {
    expect(outOfCoreQrCost(method, { rows: 250, columns: 6, memoryWords: 271 })).toEqual(
      near({ flops, messages, words }),
    );
  });

  it('gives the counts at 1200 × 600 on a 4 × 2 grid, in blocks of 10', () => {
    const problem = { rows: 1200, columns: 600, grid: [4, 2], blockSize: 10 };
    const shared = 90e6 + 900_000 + 4_050_000;
    expect(gridQrCost('caqr', problem)).toEqual({ flops: shared + 6_460_000 - 60_000, messages: 480, words: 502_200 });
    expect(gridQrCost('pdgeqrf', problem)).toEqual({ flops: shared - 5_000, messages: 3_720, words: 510_000 });
  });

  it('weighs messages by α, words by β and flops by γ', () => {
    expect(modelledSeconds({ messages: 1, words: 2, flops: 3 }, { alpha: 100, beta: 10, gamma: 1 })).toBe(123);
  });

  it.each([
    [4, 18.8],
    [5.5, 2.5],
    [6, 1.3],
  ])('on 8,192 processors of Peta at n = 10^%d has CAQR %d times as fast as PDGEQRF', (exponent, ratio) => {
    const problem = { rows: 10 ** exponent, columns: 10 ** exponent, processors: 8192 };
    expect(bestGrid('pdgeqrf', problem, PETA).seconds / bestGrid('caqr', problem, PETA).seconds).toBeCloseTo(ratio, 1);
  });

  it('puts a tall matrix on a tall grid, and takes larger blocks as latency grows', () => {
    expect(bestGrid('caqr', { rows: 1e7, columns: 100, processors: 12 }, PETA).grid).toEqual([12, 1]);
    const blockAt = (alpha) =>
      bestGrid('caqr', { rows: 1e4, columns: 1e4, processors: 16 }, { ...PETA, alpha }).blockSize;
    expect(blockAt(1e-3)).toBeGreaterThan(blockAt(1e-7));
  });

  it('refuses what it cannot model', () => {
    const problem = { rows: 10, columns: 5, processors: 2 };
    expect(() => tallQrCost('svqb', problem)).toThrow(/method is 'svqb'/);
    expect(() => tallQrCost('tsqr', { ...problem, rows: 4 })).toThrow(/rows ≥ columns/);
    expect(() => tallQrCost('tsqr', { ...problem, ranks: 4 })).toThrow(/unknown option 'ranks'/);
    expect(() => outOfCoreQrCost('tsqr', { rows: 10, columns: 5, memoryWords: 15 })).toThrow(/needs 20/);
    expect(() => bestGrid('caqr', { ...problem, processors: 53 }, PETA)).toThrow(/no grid of 53/);
    expect(() => bestGrid('caqr', problem, { ...PETA, beta: Number.NaN })).toThrow(/machine.beta/);
  });
});
