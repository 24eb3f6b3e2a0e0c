import { csvOf } from '../export/csv.js';
import { filePixelRatio, sheet } from '../export/sheet.js';
import { svgOf } from '../export/svg.js';
import type { Figure } from '../figure.js';
import type { TextFile } from '../gallery.js';
import { imageOf, library, type Place, ruler } from './charts.js';
import { unpack } from './unpack.js';

function follow(href: string, path: string): void {
  Object.assign(document.createElement('a'), { href, download: path.split('/').at(-1) }).click();
}

function save(path: string, content: BlobPart): void {
  const address = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  follow(address, path);
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

const savers: Record<string, (place: Place, index: number) => void | Promise<void>> = {
  async PNG({ figure }) {
    const image = await imageOf(figure);
    const canvas = document.createElement('canvas');
    const chart = new library.Chart(canvas, {
      ...sheet(figure, { pixelRatio: filePixelRatio, image }, ruler),
      platform: library.BasicPlatform,
    });
    canvas.toBlob((blob) => blob && save(figure.files.png, blob));
    chart.destroy();
  },
  SVG: ({ figure }) => save(figure.files.svg, svgOf(figure, library, ruler)),
  async CSV({ figure }, index) {
    const { csv } = figure.files;
    if (!figure.drawing.map) return save(csv, csvOf(figure));
    const packed: string | undefined = JSON.parse(document.getElementById('fields')?.textContent ?? '{}')[index];
    if (packed === undefined) return follow(`figures/${csv}`, csv);
    save(csv, csvOf({ ...figure, field: await unpack<Figure['field']>(packed) }));
  },
};

/** The page makes its files itself, so that it can be passed on alone. */
export function offerDownloads(places: readonly Place[], texts: readonly TextFile[]): void {
  addEventListener('click', ({ target }) => {
    if (!(target instanceof HTMLElement && target.matches('.saves button'))) return;
    const file = texts[Number(target.dataset.text)];
    if (file) return save(file.path, file.text);
    const index = places.findIndex(({ frame }) => frame.parentElement?.contains(target));
    void savers[target.textContent ?? ''](places[index], index);
  });
}
