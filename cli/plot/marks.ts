import * as Plot from '@observablehq/plot';
import type { Axis, Chart, Point, Series } from './chart';
import { shortened } from './text';

export const INK = '#1a1a1a';
const GREY = '#666666';
/** Far apart in hue or lightness. Seven markers against eleven colours tell 77 series apart, in grey print too. */
const COLOURS = [
  '#111111',
  '#0072b2',
  '#d55e00',
  '#56b4e9',
  '#009e73',
  '#882255',
  '#e69f00',
  '#8c8c8c',
  '#5e3cc4',
  '#8a9a1b',
  '#cc79a7',
];
const MARKERS: Plot.SymbolName[] = ['circle', 'square2', 'triangle2', 'diamond2', 'hexagon', 'star', 'plus'];
/** Beyond this many points, markers would hide the line. */
const MOST_MARKED_POINTS = 45;

export const BREAKDOWN_ROW_HEIGHT = 9;
const LEGEND_ROW_HEIGHT = 19;
const LEGEND_ROWS = 15;
const LEGEND_TEXT_START = 46;
const LONGEST_LABEL = 28;
/** A generous mean at 13 px, since nothing can measure text without a browser. */
const CHARACTER_WIDTH = 7.2;

function styleOf(index: number): { stroke: string; symbol: Plot.SymbolName; r: number; strokeWidth: number } {
  return { stroke: COLOURS[index % COLOURS.length], symbol: MARKERS[index % MARKERS.length], r: 3.2, strokeWidth: 1.2 };
}

function within({ domain }: Axis, value: number): number {
  return Math.min(domain[1], Math.max(domain[0], value));
}

export function seriesMarks({ series, x, y }: Chart): Plot.Markish[] {
  return series.map(({ points }, index) => {
    const data = points.map((point): Point => [within(x, point[0]), within(y, point[1])]);
    const style = styleOf(index);
    return [
      Plot.line(data, { stroke: style.stroke, strokeWidth: 1.4 }),
      data.length <= MOST_MARKED_POINTS ? Plot.dot(data, { ...style, fill: 'white', r: x.names ? 5 : style.r }) : null,
    ];
  });
}

export function guideMarks({ guides }: Chart): Plot.Markish[] {
  return guides.map(({ label, from, to }) => {
    const [isLevel, endsOnRight] = [from[1] === to[1], to[0] > from[0]];
    return [
      Plot.line([from, to], { stroke: GREY, strokeWidth: 1, strokeDasharray: '5 4' }),
      Plot.text([to], {
        text: () => label,
        textAnchor: endsOnRight ? 'end' : 'start',
        dx: endsOnRight ? -5 : 5,
        dy: isLevel ? 9 : -7,
        fill: INK,
        stroke: 'white',
        fontStyle: 'italic',
      }),
    ];
  });
}

const hasBreakdown = ({ breakdowns = [] }: Series): boolean => breakdowns.length > 0;

/** Above the frame each series that breaks down has a row of its own, unless the axis already keeps them apart. */
export function breakdownRows({ series, x }: Chart): number {
  return Math.min(series.filter(hasBreakdown).length, x.names ? 1 : Infinity);
}

export function breakdownMarks(chart: Chart): Plot.Markish[] {
  const rows = breakdownRows(chart);
  const crosses = chart.series.filter(hasBreakdown).map((series, row) =>
    Plot.dot(series.breakdowns, {
      ...styleOf(chart.series.indexOf(series)),
      x: (value: number) => within(chart.x, value),
      symbol: 'times',
      strokeWidth: 1.5,
      frameAnchor: 'top',
      dy: -BREAKDOWN_ROW_HEIGHT * ((row % rows) + 1),
      ariaDescription: 'breakdowns',
    }),
  );
  const dy = (-BREAKDOWN_ROW_HEIGHT * (rows + 1)) / 2;
  const place = { frameAnchor: 'top-left', textAnchor: 'end', lineAnchor: 'middle', dx: -6, dy } as const;
  return rows === 0 ? [] : [crosses, Plot.text(['breakdown'], { ...place, fill: GREY, fontSize: 11 })];
}

function legendLabels({ series, legend }: Chart): string[] {
  if (!legend) return [];
  const labels = series.slice(0, LEGEND_ROWS).map(({ label }) => shortened(label, LONGEST_LABEL));
  return series.length > LEGEND_ROWS ? [...labels, `and ${series.length - LEGEND_ROWS} more`] : labels;
}

export function legendWidth(chart: Chart): number {
  const widths = legendLabels(chart).map((label) => LEGEND_TEXT_START + CHARACTER_WIDTH * label.length);
  return Math.ceil(Math.max(0, ...widths));
}

/** Plot's own legend is HTML beside the SVG. This one is made of marks in the right margin, so the file stands alone. */
export function legendMarks(chart: Chart): Plot.Markish[] {
  return legendLabels(chart).map((label, index) => {
    const place = { frameAnchor: 'top-right', dy: 8 + LEGEND_ROW_HEIGHT * index } as const;
    const style = styleOf(index);
    const key = [
      Plot.vector([0], {
        ...place,
        dx: 26,
        rotate: 90,
        length: 24,
        shape: 'spike',
        r: 0,
        stroke: style.stroke,
        anchor: 'middle',
      }),
      Plot.dot([0], { ...place, ...style, dx: 26, fill: 'white' }),
    ];
    const text = Plot.text([label], { ...place, dx: LEGEND_TEXT_START, textAnchor: 'start', lineAnchor: 'middle' });
    return [index < LEGEND_ROWS ? key : null, text];
  });
}
