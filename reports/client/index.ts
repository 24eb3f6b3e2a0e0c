// Runs in the page, after Chart.js. The build bundles it.
import type { Payload } from '../payload.js';
import { showCharts } from './charts.js';
import { offerDownloads } from './downloads.js';
import { offerFilter } from './filter.js';
import { unpack } from './unpack.js';

async function start(): Promise<void> {
  offerFilter();
  const { figures, texts } = await unpack<Payload>(document.getElementById('payload')?.textContent ?? '');
  const places = [...document.querySelectorAll<HTMLElement>('.chart')].map((frame, index) => {
    const figure = figures[index];
    if (figure.drawing.map) Object.assign(figure.drawing.map, { image: frame.dataset.image });
    return { frame, figure };
  });
  offerDownloads(places, texts);
  await showCharts(places);
}

void start();
