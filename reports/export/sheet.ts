// Runs both in Node and in the page.
import type { ChartConfiguration } from 'chart.js';
import { chartConfiguration, figureWidth, fontFamily, type Surface } from '../chart.js';
import type { Figure } from '../figure.js';

/** Any 2D context. */
export interface Ruler {
  font: string;
  measureText(text: string): { readonly width: number };
}

export const filePixelRatio = 2.5;

export function creditLine(text: string): string {
  return `Outside data of this run: ${text}`;
}

/** Where a figure's numbers come from, which every file of it repeats. */
export function attribution({ credits = [], sources }: Figure): string[] {
  return [...credits.map(creditLine), ...(sources ? [`The case cites: ${sources}`] : [])];
}

/** A caption in the terms of Chart.js, which does not break lines itself. */
function caption(texts: readonly string[], size: number, color: string, ruler: Ruler) {
  ruler.font = `${size}px ${fontFamily}`;
  const lines = texts.filter(Boolean).flatMap((text) => {
    const broken = [''];
    // An address breaks after its slashes.
    for (const piece of text.split(/(?<=[\s/])/)) {
      const longer = broken.at(-1) + piece;
      if (ruler.measureText(longer).width > figureWidth - 30) broken.push(piece);
      else broken[broken.length - 1] = longer;
    }
    return broken.map((line) => line.trim());
  });
  const font = { family: fontFamily, size, weight: 'normal', lineHeight: `${size + 3}px` } as const;
  const options = { display: true, text: lines, color, font, padding: { top: 2, bottom: 4 } };
  return { options, height: 6 + (size + 3) * lines.length };
}

/** The chart on white paper, at its size. In a file it is `captioned`, for the page's caption is then left behind. */
export function sheet(figure: Figure, surface: Surface, ruler: Ruler, captioned = true): ChartConfiguration<'scatter'> {
  const { drawing, subject, remark } = figure;
  const configuration = chartConfiguration(drawing, surface);
  let { height } = drawing;
  if (captioned) {
    const title = caption([figure.title], 13, '#111111', ruler);
    const footer = caption([subject, remark, ...attribution(figure)], 8, '#555555', ruler);
    Object.assign(configuration.options?.plugins ?? {}, {
      title: title.options,
      subtitle: { ...footer.options, position: 'bottom' },
    });
    height += title.height + footer.height;
  }
  configuration.plugins?.push({
    id: 'sheet',
    beforeInit(chart) {
      Object.assign(chart, { width: figureWidth, height });
    },
    beforeDraw({ ctx: context }) {
      context.fillStyle = '#ffffff';
      context.fillRect(0, 0, figureWidth, height);
    },
  });
  return configuration;
}
