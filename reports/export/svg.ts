// Runs both in Node and in the page, where no library could make SVG of a chart.
import type { BasicPlatform, Chart, ChartConfiguration } from 'chart.js';
import { fontFamily } from '../chart.js';
import type { Figure } from '../figure.js';
import { html } from '../html.js';
import { type Ruler, sheet } from './sheet.js';

export interface ChartLibrary {
  readonly Chart: typeof Chart;
  readonly BasicPlatform: typeof BasicPlatform;
}

const rounded = (length: number): number => Math.round(100 * length) / 100;
/** XML has no way to write control characters. */
const escaped = (text: string): string => html`${text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ')}`.markup;
const anchors: Record<string, string> = { center: 'middle', right: 'end', end: 'end' };
/** In ems. Many programs ignore the baselines of SVG. */
const drops: Record<string, number> = { top: 0.8, middle: 0.32, bottom: -0.2 };

const initial = {
  ...{ fillStyle: '#000000' as string | object, strokeStyle: '#000000', lineWidth: 1, lineJoin: 'miter' },
  ...{ font: '10px sans-serif', textAlign: 'start', textBaseline: 'alphabetic', imageSmoothingEnabled: true },
  ...{ dash: [] as number[], transform: '' },
};

/** As much of a 2D context as the charts use. Only text is ever turned, and nothing lies beyond its clip. */
function recorder(ruler: Ruler) {
  const elements: (string | { path: string; fill: string; stroke: string })[] = [];
  const saved: (typeof initial)[] = [];
  const ignore = (): void => {};
  const box = (x: number, y: number, width: number, height: number): string =>
    `M${rounded(x)} ${rounded(y)}h${rounded(width)}v${rounded(height)}h${rounded(-width)}z`;
  let path = '';

  function paint(part: 'fill' | 'stroke', shape: string): void {
    const { fillStyle, strokeStyle, lineWidth, lineJoin, dash } = context;
    if (shape === '' || (part === 'fill' && fillStyle === 'transparent')) return;
    const last = elements.at(-1);
    if (part === 'fill') return void elements.push({ path: shape, fill: `${fillStyle}`, stroke: '' });
    const dashes = dash.length > 0 ? ` stroke-dasharray="${dash.join(' ')}"` : '';
    const stroke = ` stroke="${strokeStyle}" stroke-width="${lineWidth}" stroke-linejoin="${lineJoin}"${dashes}`;
    if (typeof last === 'object' && last.path === shape && !last.stroke) last.stroke = stroke;
    else elements.push({ path: shape, fill: 'none', stroke });
  }

  const context = {
    ...initial,
    ...{ clip: ignore, setTransform: ignore, resetTransform: ignore },
    save: (): void => void saved.push({ ...context }),
    restore: (): void => void Object.assign(context, saved.pop()),
    setLineDash(dash: number[]): void {
      context.dash = dash;
    },
    translate(x: number, y: number): void {
      context.transform += `translate(${rounded(x)} ${rounded(y)})`;
    },
    rotate(angle: number): void {
      context.transform += ` rotate(${rounded((180 * angle) / Math.PI)})`;
    },
    beginPath(): void {
      path = '';
    },
    moveTo(x: number, y: number): void {
      path += `M${rounded(x)} ${rounded(y)}`;
    },
    lineTo(x: number, y: number): void {
      path += `L${rounded(x)} ${rounded(y)}`;
    },
    closePath(): void {
      path += 'z';
    },
    rect(x: number, y: number, width: number, height: number): void {
      path += box(x, y, width, height);
    },
    /** Always a whole circle. */
    arc(x: number, y: number, radius: number): void {
      const half = (way: number): string =>
        `a${rounded(radius)} ${rounded(radius)} 0 1 0 ${2 * way * rounded(radius)} 0`;
      path += `M${rounded(x - radius)} ${rounded(y)}${half(1)}${half(-1)}`;
    },
    fill: () => paint('fill', path),
    stroke: () => paint('stroke', path),
    fillRect: (...sides: Parameters<typeof box>) => paint('fill', box(...sides)),
    strokeRect: (...sides: Parameters<typeof box>) => paint('stroke', box(...sides)),
    measureText(text: string) {
      ruler.font = context.font;
      return ruler.measureText(text);
    },
    fillText(text: string, x: number, y: number): void {
      const { font, fillStyle, textAlign, textBaseline, transform } = context;
      const size = Number(/([\d.]+)px/.exec(font)?.[1]);
      const place = `x="${rounded(x)}" y="${rounded(y + size * (drops[textBaseline] ?? 0))}"${transform && ` transform="${transform}"`}`;
      const style = `font-size="${size}" fill="${fillStyle}" text-anchor="${anchors[textAlign] ?? 'start'}"`;
      if (text !== '') elements.push(`<text ${place} ${style}>${escaped(`${text}`)}</text>`);
    },
    drawImage(address: string, ...sides: number[]): void {
      const [x, y, width, height] = sides.map(rounded);
      const sharp = context.imageSmoothingEnabled
        ? ''
        : ' image-rendering="optimizeSpeed" style="image-rendering:pixelated"';
      elements.push(
        `<image x="${x}" y="${y}" width="${width}" height="${height}" preserveAspectRatio="none"${sharp} xlink:href="${address}"/>`,
      );
    },
    /** Always upwards over its shape. It is named by its colours, as the figures of a page share their names. */
    createLinearGradient() {
      const stops: [number, string][] = [];
      return {
        addColorStop: (...stop: [number, string]) => stops.push(stop),
        toString(): string {
          const id = `scale${stops[0][1].replace('#', '-')}`;
          const shades = stops.map(([offset, colour]) => `<stop offset="${offset}" stop-color="${colour}"/>`);
          elements.push(`<linearGradient id="${id}" x2="0" y1="1">${shades.join('')}</linearGradient>`);
          return `url(#${id})`;
        },
      };
    },
  };

  /** Neighbours of one style become one path. */
  function markup(): string {
    const styles = elements.map((item) => typeof item === 'object' && `<path fill="${item.fill}"${item.stroke} d="`);
    const pieces = elements.map((item, index) => {
      if (typeof item === 'string') return `${item}\n`;
      const style = styles[index];
      return `${style === styles[index - 1] ? '' : style}${item.path}${style === styles[index + 1] ? '' : '"/>\n'}`;
    });
    return pieces.join('');
  }

  return { context, markup, clear: () => elements.splice(0) };
}

/** Has Chart.js draw the figure on a context that takes down what it is told. */
export function svgOf(figure: Figure, library: ChartLibrary, ruler: Ruler, captioned = true): string {
  const { context, markup, clear } = recorder(ruler);
  const canvas = { width: 1, height: 1, getContext: () => Object.assign(context, { canvas, clearRect: clear }) };
  const image = figure.drawing.map?.image as unknown as CanvasImageSource;
  const configuration = {
    ...sheet(figure, { pixelRatio: 1, image }, ruler, captioned),
    platform: library.BasicPlatform,
  };
  const chart = new library.Chart(canvas as unknown as HTMLCanvasElement, configuration as ChartConfiguration);
  const { width, height } = chart;
  const body = markup();
  chart.destroy();
  const spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"';
  const size = `width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`;
  return `<svg ${spaces} ${size} font-family="${escaped(fontFamily)}">\n<title>${escaped(figure.title)}</title>\n${body}</svg>\n`;
}
