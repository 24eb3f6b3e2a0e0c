// The one chart configuration. It runs both in Node, for the files, and in the page.
import type { Chart, ChartConfiguration, ChartDataset, Plugin, PointStyle, ScaleOptions } from 'chart.js';
import type { Axis, Series } from '../verification/harness/results.js';
import { seriesColours, type Theme, themes } from './palette.js';
import { drawable, type Scale } from './scale.js';

/** A point that cannot be drawn is null, and leaves a gap in its line. */
type Point = readonly [x: number, y: number, error?: number] | null;

export type Trace = Series & { readonly colour: number };

export function pointsOf({ x, y, error }: Series, axes: Record<'x' | 'y', Pick<Axis, 'logarithmic'>>): Point[] {
  return Array.from({ length: Math.max(x.length, y.length) }, (_, index): Point => {
    const [across, up, spread] = [x[index], y[index], error?.[index]];
    if (!drawable(across, axes.x) || !drawable(up, axes.y)) return null;
    return drawable(spread, {}) ? [across, up, Math.abs(spread)] : [across, up];
  });
}

export interface ColourMap {
  /** A PNG image that fills the axes, as a data URL. */
  readonly image: string;
  readonly scale: Scale;
  /** Evenly spaced, from the bottom of the scale to its top. */
  readonly colours: readonly string[];
  /** Width over height. */
  readonly aspect: number;
  /** Whether the image is blended when it is scaled. Cells keep their sharp edges. */
  readonly smooth?: boolean;
}

/** A figure as plain data. */
export interface Drawing {
  readonly height: number;
  readonly x: Scale;
  readonly y: Scale;
  readonly traces: readonly Trace[];
  readonly map?: ColourMap;
}

export interface Surface {
  readonly pixelRatio: number;
  /** The decoded image of a colour map. */
  readonly image?: CanvasImageSource;
  readonly dark?: boolean;
}

export const figureWidth = 480;
export const fontFamily = '"DejaVu Sans", "Segoe UI", "Helvetica Neue", Arial, sans-serif';
/** The room around a colour map, for its axes and its scale bar. */
export const mapMargins = { top: 10, bottom: 48, sides: 170 };

const font = { family: fontFamily, size: 11 };
const markers: PointStyle[] = ['circle', 'rect', 'triangle', 'rectRot', 'crossRot', 'cross', 'star'];
const dashes = [[], [9, 2, 2, 2], [2, 2]];
/** The lowest is drawn last. A dashed line would be lost under a whole one, and any line under many markers. */
const layers = { markers: 0, dashed: 1, line: 2, denseMarkers: 3 };

type Curve = Trace & { readonly points: readonly Point[] };

function dataset({ label, style, colour, points }: Curve, marker: number, { ink }: Theme): ChartDataset<'scatter'> {
  const palette = [...seriesColours, ink];
  const tint = palette[colour % palette.length];
  const round = Math.floor(colour / palette.length);
  const marked = style === 'points' || style === 'linePoints';
  const dense = points.length > 60;
  const radius = (dense ? 2 : 3.2) * (marker % markers.length === 0 ? 1 : 1.25);
  const lone = points.map((point, index) => point && !points[index - 1] && !points[index + 1]);
  return {
    label,
    data: points.map((point) => ({ x: point?.[0] ?? Number.NaN, y: point?.[1] ?? Number.NaN })),
    borderColor: tint,
    borderDash: style === 'dashed' ? [6, 4] : dashes[round % dashes.length],
    // Open markers let the curve that they are compared with show through.
    backgroundColor: style === 'points' ? 'transparent' : tint,
    pointStyle: marked ? markers[(marker + Math.floor(marker / markers.length)) % markers.length] : 'circle',
    pointBorderWidth: 1.2,
    // A point with no neighbour would otherwise vanish from a line. A list of radii is slow, and so only for that.
    pointRadius: marked ? radius : lone.some(Boolean) ? lone.map((alone) => (alone ? 1.5 : 0)) : 0,
    pointHitRadius: 4,
    order: marked ? layers[dense ? 'denseMarkers' : 'markers'] : layers[style],
  };
}

/** A title that is longer than its axis takes two lines. */
function titleLines(title: string): string[] {
  const middle = title.length > 44 ? title.indexOf(' ', title.length / 2 - 4) : -1;
  return middle < 0 ? [title] : [title.slice(0, middle), title.slice(middle + 1)];
}

function axis({ title, logarithmic, min, max, ticks }: Scale, gridded: boolean, theme: Theme): ScaleOptions<'linear'> {
  const { ink } = theme;
  // Thinning must not keep the ticks without a label and drop those with one.
  const autoSkip = ticks.every(({ label }) => label);
  let width = 0;
  const gridColour = ({ index }: { index: number }): string => (ticks[index]?.label ? theme.grid : theme.faintGrid);
  return {
    type: (logarithmic ? 'logarithmic' : 'linear') as 'linear',
    min,
    max,
    title: { display: true, text: titleLines(title), color: ink, font: { ...font, size: 12 } },
    // The second layout of a narrow colour map would squeeze its upright axes.
    afterFit: (scale) => {
      if (scale.isHorizontal()) return;
      width = Math.max(width, scale.width);
      scale.width = width;
    },
    afterBuildTicks: (scale) => {
      scale.ticks = ticks.map(({ value }) => ({ value }));
    },
    ticks: {
      color: ink,
      font,
      autoSkip,
      autoSkipPadding: gridded ? 6 : 12,
      maxRotation: 0,
      callback: (_, index) => ticks[index]?.label ?? '',
    },
    grid: { drawOnChartArea: gridded, color: gridColour, tickColor: ink, tickLength: 4 },
    border: { display: false },
  } as ScaleOptions<'linear'>;
}

function drawErrorBars({ ctx: context, scales }: Chart, { points }: Curve): void {
  context.lineWidth = 1;
  context.beginPath();
  for (const point of points) {
    if (!point?.[2]) continue;
    const [x, y, error] = point;
    const centre = scales.x.getPixelForValue(x);
    const pixel = (value: number): number =>
      scales.y.getPixelForValue(Math.min(Math.max(value, scales.y.min), scales.y.max));
    context.moveTo(centre, pixel(y - error));
    context.lineTo(centre, pixel(y + error));
    // A bar that runs off a logarithmic axis has no cap.
    for (const end of [y - error, y + error].filter((value) => value >= scales.y.min)) {
      context.moveTo(centre - 3, pixel(end));
      context.lineTo(centre + 3, pixel(end));
    }
  }
  context.stroke();
}

/** Chart.js would merge the points within a pixel's width, which shows in print. */
function drawLine({ ctx: context, scales }: Chart, { points }: Curve): void {
  context.lineWidth = 1.5;
  context.lineJoin = 'round';
  context.beginPath();
  for (const [index, point] of points.entries()) {
    if (!point) continue;
    context[points[index - 1] ? 'lineTo' : 'moveTo'](
      scales.x.getPixelForValue(point[0]),
      scales.y.getPixelForValue(point[1]),
    );
  }
  context.stroke();
}

const bar = { gap: 10, width: 12 };

function drawMap(
  { ctx: context, chartArea }: Chart,
  { colours: shades, smooth = false }: ColourMap,
  image: CanvasImageSource,
  { paper }: Theme,
): void {
  const { left, right, top, bottom, width, height } = chartArea;
  context.imageSmoothingEnabled = smooth;
  context.imageSmoothingQuality = 'high';
  context.drawImage(image, left, top, width, height);
  const gradient = context.createLinearGradient(0, bottom, 0, top);
  for (const [index, colour] of shades.entries()) gradient.addColorStop(index / (shades.length - 1), colour);
  // The bar covers all but the tips of the long ticks of its scale.
  context.fillStyle = paper;
  context.fillRect(right, top - 2, bar.gap, height + 4);
  context.fillStyle = gradient;
  context.fillRect(right + bar.gap, top, bar.width, height);
  context.strokeRect(right + bar.gap, top, bar.width, height);
}

function decorations(curves: readonly Curve[], { map }: Drawing, { image }: Surface, theme: Theme): Plugin<'scatter'> {
  let shaped = false;
  return {
    id: 'decorations',
    beforeDatasetsDraw(chart) {
      const { ctx: context, chartArea } = chart;
      context.save();
      context.lineWidth = 1;
      context.strokeStyle = theme.ink;
      if (map && image) drawMap(chart as Chart, map, image, theme);
      context.strokeRect(chartArea.left, chartArea.top, chartArea.width, chartArea.height);
      context.restore();
    },
    beforeDatasetDraw(chart, { index }) {
      const { ctx: context, data } = chart;
      const { borderColor, borderDash } = data.datasets[index];
      context.save();
      context.strokeStyle = borderColor as string;
      drawErrorBars(chart as Chart, curves[index]);
      context.setLineDash(borderDash as number[]);
      if (curves[index].style !== 'points') drawLine(chart as Chart, curves[index]);
      context.restore();
    },
    // The axes' own size is known only after a layout, so the map gets its shape in a second one.
    afterUpdate(chart) {
      if (!map || shaped) return;
      shaped = true;
      const { width, height } = chart.chartArea;
      const side = Math.max(0, width - height * map.aspect) / 2;
      const spare = Math.max(0, height - width / map.aspect) / 2;
      chart.options.layout = { padding: { top: mapMargins.top + spare, left: side, right: side, bottom: spare } };
      chart.update();
    },
  };
}

/** The legend shows each series as it is drawn: a marker, or a piece of its line. */
function legendItems(datasets: readonly ChartDataset<'scatter'>[], { ink }: Theme) {
  return (chart: Chart) =>
    datasets.map((item, datasetIndex) => {
      const marked = item.order === layers.markers || item.order === layers.denseMarkers;
      return {
        datasetIndex,
        text: item.label ?? '',
        hidden: !chart.isDatasetVisible(datasetIndex),
        fontColor: ink,
        fillStyle: item.backgroundColor as string,
        strokeStyle: item.borderColor as string,
        lineWidth: 1.5,
        lineDash: marked ? [] : (item.borderDash as number[]).map((length) => length / 2),
        pointStyle: marked ? (item.pointStyle as PointStyle) : 'line',
      };
    });
}

export function chartConfiguration(drawing: Drawing, surface: Surface): ChartConfiguration<'scatter'> {
  const { x, y, traces, map } = drawing;
  let marker = 0;
  const theme = surface.dark ? themes.dark : themes.light;
  const curves = traces.map((trace) => ({ ...trace, points: pointsOf(trace, drawing) }));
  const datasets = curves.map((curve) => dataset(curve, /points/i.test(curve.style) ? marker++ : 0, theme));
  const scales: Record<string, ScaleOptions<'linear'>> = { x: axis(x, !map, theme), y: axis(y, !map, theme) };
  if (map) {
    const scale = axis(map.scale, false, theme);
    scales.colour = {
      ...scale,
      axis: 'y',
      position: 'right',
      grid: { ...scale.grid, tickLength: bar.gap + bar.width + 4 },
    };
  }
  return {
    type: 'scatter',
    data: { datasets },
    options: {
      responsive: false,
      animation: false,
      devicePixelRatio: surface.pixelRatio,
      layout: { padding: map ? { top: mapMargins.top } : { top: 8, right: 12 } },
      scales,
      plugins: {
        legend: {
          display: !map,
          position: 'bottom',
          maxHeight: drawing.height,
          labels: { font, usePointStyle: true, boxHeight: 7, generateLabels: legendItems(datasets, theme) },
        },
        tooltip: {
          callbacks: { label: ({ dataset: { label }, parsed }) => `${label}: ${parsed.x}, ${parsed.y}` },
        },
      },
    },
    plugins: [decorations(curves, drawing, surface, theme)],
  };
}
