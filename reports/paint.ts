import { setImmediate } from 'node:timers/promises';
import { type Canvas, createCanvas, GlobalFonts, loadImage, PngFilter } from 'canvas';
import type { ChartConfiguration, Plugin } from 'chart.js';
import type { ChartJSNodeCanvas } from 'chartjs-node-canvas';
import { built, fontFile, require } from './assets.js';
import { chartConfiguration, figureWidth, fontFamily } from './chart.js';
import type { Figure } from './figure.js';

const pixelRatio = 2.5;
const lineHeight = 16;

// The system may have no fonts at all.
GlobalFonts.registerFromPath(fontFile('DejaVuSans'), 'DejaVu Sans');
const ruler = createCanvas(1, 1).getContext('2d');

/** Each painter loads Chart.js anew, so there is only one, and each figure sets its own size. */
const library: { ChartJSNodeCanvas: typeof ChartJSNodeCanvas } = require(built('node-canvas.bundle.cjs'));
const painter = new library.ChartJSNodeCanvas({ width: 1, height: 1 });

function sheet(height: number): Plugin<'scatter'> {
  return {
    id: 'sheet',
    beforeInit(chart) {
      Object.assign(chart, { width: figureWidth, height });
      // chartjs-node-canvas passes no options to the encoder, whose search for row filters takes most of the time.
      const canvas = chart.canvas as unknown as Canvas;
      const options = { filters: PngFilter.None, compressionLevel: 2, resolution: 96 * pixelRatio };
      canvas.toBuffer = () => canvas.encodeSync('png', options);
    },
    beforeDraw({ ctx: context }) {
      context.fillStyle = '#ffffff';
      context.fillRect(0, 0, figureWidth, height);
    },
  };
}

/** A caption in the terms of Chart.js, which does not break lines itself. */
function caption(texts: readonly string[], size: number, color: string) {
  ruler.font = `${size}px ${fontFamily}`;
  const lines = texts.filter(Boolean).flatMap((text) => {
    const [first, ...words] = text.split(/\s+/);
    const broken = [first];
    for (const word of words) {
      const longer = `${broken.at(-1)} ${word}`;
      if (ruler.measureText(longer).width > figureWidth - 30) broken.push(word);
      else broken[broken.length - 1] = longer;
    }
    return broken;
  });
  const font = { family: fontFamily, size, weight: 'normal', lineHeight: `${lineHeight}px` } as const;
  return { display: true, text: lines, color, font, padding: { top: 0, bottom: 4 } };
}

/** A figure as a PNG file, which unlike the page has to carry its own caption. */
export async function paint({ drawing, title, subject, remark }: Figure): Promise<Buffer> {
  // The memory of the last canvas is released only when the event loop turns.
  await setImmediate();
  const image = drawing.map && (await loadImage(Buffer.from(drawing.map.image.split(',')[1], 'base64')));
  const configuration = chartConfiguration(drawing, { pixelRatio, image: image as CanvasImageSource | undefined });
  const captions = { title: caption([title], 13, '#111111'), subtitle: caption([subject, remark], 10, '#555555') };
  Object.assign(configuration.options?.plugins ?? {}, captions);
  const height = drawing.height + 8 + lineHeight * (captions.title.text.length + captions.subtitle.text.length);
  configuration.plugins?.push(sheet(height));
  return painter.renderToBufferSync(configuration as ChartConfiguration);
}
