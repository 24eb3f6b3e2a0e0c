// Runs in the page, after Chart.js. The build bundles it.
import type { Payload } from '../payload.js';
import { showCharts } from './charts.js';
import { offerDownloads, unpack } from './downloads.js';
import { offerFilter } from './filter.js';

async function start(): Promise<void> {
  offerFilter();
  const { figures, texts } = await unpack<Payload>(document.getElementById('payload')?.textContent ?? '');
  const places = [...document.querySelectorAll<HTMLElement>('.chart')].map((frame, index) => {
    const [figure, image] = [figures[index], frame.querySelector('img') ?? undefined];
    if (figure.drawing.map && image) Object.assign(figure.drawing.map, { image: image.src });
    return { frame, figure, image };
  });
  offerDownloads(places, texts);
  await showCharts(places);
}

void start();
