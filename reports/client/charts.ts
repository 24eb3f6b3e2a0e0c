import { chartConfiguration, figureWidth } from '../chart.js';
import { type ChartLibrary, svgOf } from '../export/svg.js';
import type { Figure } from '../figure.js';

/** A figure and where it stands in the page. */
export interface Place {
  readonly frame: HTMLElement;
  readonly figure: Figure;
}

export const library = (globalThis as unknown as { Chart: ChartLibrary }).Chart;
export const ruler = document.createElement('canvas').getContext('2d') as CanvasRenderingContext2D;

/** The image of a colour map. To load them all at the start would slow the opening of a long report. */
export async function imageOf({ drawing: { map } }: Figure): Promise<HTMLImageElement | undefined> {
  if (!map) return undefined;
  const image = new Image();
  await new Promise((settle) => Object.assign(image, { onload: settle, onerror: settle, src: map.image }));
  return image;
}

/** A canvas takes about a megabyte. Beyond so many, a figure is drawn only while it is near. */
const mostKept = 200;

/** On screen a figure is a canvas, drawn when it comes near. In print it is SVG, and all are there. */
export async function showCharts(places: readonly Place[]): Promise<void> {
  const dark = matchMedia('screen and (prefers-color-scheme: dark)');
  const drawnAs = new Map<Place, string>();
  const near = new Set<Place>();
  let width = 0;

  function erase(place: Place): HTMLCanvasElement {
    const canvas = place.frame.querySelector('canvas') as HTMLCanvasElement;
    library.Chart.getChart(canvas)?.destroy();
    drawnAs.delete(place);
    return Object.assign(canvas, { width: 0, height: 0 });
  }

  async function draw(place: Place, pixelRatio: number): Promise<void> {
    const look = `${width} ${pixelRatio} ${dark.matches}`;
    if (drawnAs.get(place) === look) return;
    drawnAs.set(place, look);
    const { figure } = place;
    const image = await imageOf(figure);
    if (drawnAs.get(place) !== look) return;
    const canvas = Object.assign(erase(place), { width, height: figure.drawing.height });
    drawnAs.set(place, look);
    new library.Chart(canvas, chartConfiguration(figure.drawing, { pixelRatio, image, dark: dark.matches }));
  }

  function drawNear(): void {
    // To ask a frame for its width would lay out its whole article.
    width = Math.min(figureWidth, document.querySelector('main')?.clientWidth ?? figureWidth);
    for (const place of near) void draw(place, devicePixelRatio);
  }

  addEventListener('beforeprint', () => {
    for (const { frame, figure } of places) {
      if (!frame.querySelector('svg')) frame.insertAdjacentHTML('beforeend', svgOf(figure, library, ruler, false));
    }
  });

  const observer = new IntersectionObserver(
    (entries) => {
      for (const { target, isIntersecting } of entries) {
        const index = places.findIndex(({ frame }) => frame === target);
        near[isIntersecting ? 'add' : 'delete'](places[index]);
        if (!isIntersecting && index >= mostKept && drawnAs.has(places[index])) erase(places[index]);
      }
      drawNear();
    },
    { rootMargin: '600px' },
  );
  for (const { frame } of places) observer.observe(frame);
  addEventListener('resize', drawNear);
  dark.addEventListener('change', drawNear);
  drawNear();

  // The figures out of sight follow one at a time, so that the page stays alive, and coarsely, to spare memory.
  if (document.readyState !== 'complete') await new Promise((resume) => addEventListener('load', resume));
  for (const place of places.slice(0, mostKept)) {
    await new Promise((resume) => setTimeout(resume));
    if (!drawnAs.has(place)) await draw(place, 1);
  }
  document.documentElement.dataset.drawn = 'all';
}
