import { setImmediate } from 'node:timers/promises';
import { type Canvas, createCanvas, GlobalFonts, loadImage, PngFilter } from 'canvas';
import type { ChartConfiguration, Plugin } from 'chart.js';
import type { ChartJSNodeCanvas } from 'chartjs-node-canvas';
import { built, fontFile, require } from '../assets.js';
import type { Figure } from '../figure.js';
import { filePixelRatio, sheet } from './sheet.js';
import { type ChartLibrary, svgOf } from './svg.js';

// The system may have no fonts at all.
GlobalFonts.registerFromPath(fontFile('DejaVuSans'), 'DejaVu Sans');
const ruler = createCanvas(1, 1).getContext('2d');

const charts: ChartLibrary = require('chart.js/auto');
/** Each painter loads Chart.js anew, so there is only one, and each figure sets its own size. */
const library: { ChartJSNodeCanvas: typeof ChartJSNodeCanvas } = require(built('node-canvas.bundle.cjs'));
const painter = new library.ChartJSNodeCanvas({ width: 1, height: 1 });

/** chartjs-node-canvas passes no options to the encoder, whose search for row filters takes most of the time. */
const quickEncoding: Plugin<'scatter'> = {
  id: 'quick-encoding',
  afterInit(chart) {
    const canvas = chart.canvas as unknown as Canvas;
    const options = { filters: PngFilter.None, compressionLevel: 3, resolution: 96 * filePixelRatio };
    canvas.toBuffer = () => canvas.encodeSync('png', options);
  },
};

export async function paintPng(figure: Figure): Promise<Buffer> {
  // The memory of the last canvas is released only when the event loop turns.
  await setImmediate();
  const { map } = figure.drawing;
  const image = map && (await loadImage(Buffer.from(map.image.split(',')[1], 'base64')));
  const configuration = sheet(
    figure,
    { pixelRatio: filePixelRatio, image: image as CanvasImageSource | undefined },
    ruler,
  );
  configuration.plugins?.push(quickEncoding);
  return painter.renderToBufferSync(configuration as ChartConfiguration);
}

export function paintSvg(figure: Figure): string {
  return svgOf(figure, charts, ruler);
}
