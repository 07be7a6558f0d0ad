import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseHTML } from 'linkedom';
import { afterAll, describe, expect, it } from 'vitest';
import { checkPlotPath, writeConvergencePlot } from '../../cli/plot/convergence';

const folder = mkdtempSync(join(tmpdir(), 'orthokit-plot-'));
afterAll(() => rmSync(folder, { recursive: true }));

async function written(name, residuals, overrides = {}) {
  const series = [{ label: 'gmres', points: residuals.map((residual, step) => [step, residual]) }];
  const plot = { title: 'A', xLabel: 'step', yLabel: 'residual', series, tolerance: 1e-8, ...overrides };
  await writeConvergencePlot(join(folder, name), plot);
  return readFileSync(join(folder, name), 'utf8');
}

/** The corners of each line, in pixels: the series first, and the tolerance last. */
function linesOf(svg) {
  const paths = [...parseHTML(svg).document.querySelectorAll('[aria-label="line"] path')];
  return paths.map((path) => [...path.getAttribute('d').matchAll(/([\d.]+),([\d.]+)/g)].map(([, x, y]) => [+x, +y]));
}

describe('the convergence plot', () => {
  it('puts residuals on a log axis, with the tolerance at its level', async () => {
    const [[first, middle, last], [level]] = linesOf(await written('a.svg', [1, 1e-2, 1e-8]));
    expect((middle[0] - first[0]) / (last[0] - first[0])).toBeCloseTo(1 / 2, 4);
    expect((middle[1] - first[1]) / (last[1] - first[1])).toBeCloseTo(1 / 4, 4);
    expect(last[1]).toBeGreaterThan(first[1]);
    expect(level[1]).toBeCloseTo(last[1], 2);
  });

  it.each([[[]], [[0]], [[1, 0]], [[1, Number.NaN, Infinity, 0.5]], [[1e308, 5e-324]]])(
    'draws %j without a NaN',
    async (residuals) => {
      for (const tolerance of [1e-8, 0]) {
        expect(await written('b.svg', residuals, { tolerance })).toMatch(/^<svg(?!.*(NaN|Infinity)).*<\/svg>\n$/s);
      }
    },
  );

  it('keeps the file small for a long run, and keeps a spike of one step', async () => {
    const residuals = Array.from({ length: 300_000 }, (_, step) => (step === 123_457 ? 1 : 1e-4));
    const svg = await written('long.svg', residuals);
    expect(svg.length).toBeLessThan(100_000);
    expect(new Set(linesOf(svg)[0].map(([, y]) => y)).size).toBe(2);
  });

  it.each(['svg', 'html'])('keeps a file’s name as text in .%s', async (format) => {
    const title = '<b>K & "M"</b>\u0007.mtx';
    const { document } = parseHTML(await written(`name.${format}`, [1, 0.1], { title }));
    expect(document.querySelector('b')).toBeNull();
    expect(document.querySelector(format === 'svg' ? 'desc' : 'h1').textContent).toBe('<b>K & "M"</b>\uFFFD.mtx');
  });

  it('writes every digit to CSV, and no formula', async () => {
    const series = [{ label: '=1+1', points: [[0, 1 / 3]] }];
    expect(await written('a.CSV', [], { series })).toBe(`series,step,residual\n'=1+1,0,${1 / 3}\n`);
  });

  it('refuses a wrong extension or a missing folder, and leaves no file', async () => {
    const before = readdirSync(folder);
    await expect(checkPlotPath(join(folder, 'a.png'))).rejects.toThrow(/\.svg, \.html, \.csv/);
    await expect(checkPlotPath(join(folder, 'none', 'a.svg'))).rejects.toThrow(/Cannot write/);
    await checkPlotPath(join(folder, 'fine.svg'));
    expect(readdirSync(folder)).toEqual(before);
  });
});
