import * as Plot from '@observablehq/plot';
import type { LabelledVector, Step } from './messages';

const BLUE = '#0072b2';

export function convergencePlot(steps: readonly Step[], tolerance: number): Element {
  const drawn = steps.filter(({ residual }) => residual > 0 && residual < Infinity);
  const last = Math.max(5, drawn.at(-1)?.iteration ?? 0);
  return Plot.plot({
    width: 420,
    height: 320,
    marginLeft: 52,
    marginTop: 30,
    marginBottom: 40,
    style: { fontSize: '12px' },
    x: { label: 'step', domain: [0, last], ticks: 5, tickFormat: 'd' },
    y: { label: 'relative residual', type: 'log', grid: true, nice: true, ticks: 6, tickFormat: '.0e' },
    marks: [
      Plot.frame(),
      Plot.ruleY([1], { strokeOpacity: 0 }),
      Plot.ruleY([tolerance], { strokeDasharray: '5 4' }),
      Plot.line(drawn, { x: 'iteration', y: 'residual', stroke: BLUE }),
      Plot.dot(drawn.slice(-1), { x: 'iteration', y: 'residual', fill: BLUE }),
    ],
  });
}

/** A colour map of the layer that holds the largest value. A fixed layer of a box could be a mode's nodal plane. */
function fieldPlot(values: Float64Array, [width, height]: readonly number[]): Element {
  const peak = values.reduce((best, value, i) => (Math.abs(value) > Math.abs(values[best]) ? i : best), 0);
  const start = peak - (peak % (width * height));
  const range = Math.abs(values[peak]) || 1;
  return Plot.plot({
    width: 300,
    height: 300 * Math.min(1.5, Math.max(0.2, height / width)),
    margin: 1,
    axis: null,
    color: { scheme: 'BuRd', domain: [-range, range] },
    marks: [Plot.raster(values.subarray(start, start + width * height), { width, height }), Plot.frame()],
  });
}

function entriesPlot(values: Float64Array): Element {
  const marks = [Plot.frame(), Plot.ruleY([0], { stroke: '#ccc' }), Plot.lineY(values, { stroke: BLUE })];
  return Plot.plot({ width: 300, height: 200, margin: 1, insetTop: 8, insetBottom: 8, axis: null, marks });
}

/** A vector over its grid, or else against its index. */
export function vectorFigure({ label, values }: LabelledVector, grid?: readonly number[]): HTMLElement {
  const [figure, caption] = [document.createElement('figure'), document.createElement('figcaption')];
  caption.textContent = label;
  figure.append(grid ? fieldPlot(values, grid) : entriesPlot(values), caption);
  return figure;
}
