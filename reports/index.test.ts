import { appendFileSync, copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createCanvas, loadImage } from 'canvas';
import { afterAll, expect, test } from 'vitest';
import { writeReport } from './index.js';
import { benchmarkResult, caseResult, picture, plot, results, snapshot } from './testing.js';

const root = mkdtempSync(join(tmpdir(), 'plumbline-report-'));
afterAll(() => rmSync(root, { recursive: true }));

const withPlots = (...titles) => [results({ cases: [caseResult({ plots: titles.map((title) => plot({ title })) })] })];
const files = (folder) => readdirSync(join(folder, 'figures')).sort();

async function pixelsOf(path) {
  const image = await loadImage(readFileSync(path));
  const context = createCanvas(image.width, image.height).getContext('2d');
  context.drawImage(image, 0, 0);
  return context.getImageData(0, 0, image.width, image.height);
}

test('writes the page and a PNG file with colour in it for each figure', async () => {
  const folder = join(root, 'new', 'folder');
  const cases = [caseResult({ variant: 'Re=10', plots: [plot()], pictures: [picture()] })];
  const path = await writeReport([results({ cases, benchmarks: [benchmarkResult()] })], folder);
  expect(path).toBe(join(folder, 'index.html'));
  expect(readdirSync(folder).sort()).toEqual(['figures', 'index.html']);
  expect(files(folder)).toEqual([
    'benchmark--sample-step--time-per-cell.png',
    'sample-settling--re-10--error-against-time-step.png',
    'sample-settling--re-10--vorticity.png',
  ]);
  for (const file of files(folder)) {
    const { data } = await pixelsOf(join(folder, 'figures', file));
    const blue = data.filter((red, index) => index % 4 === 0 && data[index + 2] - red > 80);
    expect(blue.length, file).toBeGreaterThan(1000);
    expect([...data.subarray(0, 4)]).toEqual([255, 255, 255, 255]);
  }
});

test.each([0.5, 1, 3])('a picture %d times as wide as high keeps its shape', async (aspect) => {
  const folder = join(root, `shape-${aspect}`);
  const x = { label: 'x', unit: 'm', faces: [0, aspect] };
  await writeReport(
    [results({ cases: [caseResult({ pictures: [picture(1, { x, values: [Number.NaN] })] })] })],
    folder,
  );
  const { data, width, height } = await pixelsOf(join(folder, 'figures', files(folder)[0]));
  const black = (column, row) => data[4 * (row * width + column) + 1] === 0;
  const longest = (length, test) =>
    Math.max(
      ...Array.from({ length }, (_, index) => (test(index) ? 'x' : ' '))
        .join('')
        .split(' ')
        .map((run) => run.length),
    );
  const across = longest(width, (column) => black(column, height >> 1));
  expect(across / longest(height, (row) => black(width >> 1, row)) / aspect).toBeCloseTo(1, 1);
});

test('any title gives a safe file name of its own', async () => {
  const folder = join(root, 'names');
  await writeReport(withPlots('../../up', 'Same', 'same', 'ρ', 'long '.repeat(100)), folder);
  expect(files(folder)).toHaveLength(5);
  for (const file of files(folder)) expect(file).toMatch(/^[a-z0-9-]{1,160}\.png$/);
});

test("removes its earlier figures, but neither removes nor replaces the user's files", async () => {
  const folder = join(root, 'again');
  const path = (title) => join(folder, 'figures', `sample-settling--${title}.png`);
  await writeReport(withPlots('old', 'edited', 'kept'), folder);
  copyFileSync(path('old'), path('copy'));
  appendFileSync(path('edited'), 'retouched');
  writeFileSync(path('mine'), 'mine');
  await writeReport(withPlots('kept', 'mine'), folder);
  const named = (...titles) => titles.map((title) => `sample-settling--${title}.png`);
  expect(files(folder)).toEqual(named('copy', 'edited', 'kept', 'mine-2', 'mine'));
  await writeReport(withPlots(), folder);
  expect(files(folder)).toEqual(named('copy', 'edited', 'mine'));
  expect(readFileSync(path('mine'), 'utf8')).toBe('mine');
});

test('exports are replaced like figures, and an edited one is kept', async () => {
  const folder = join(root, 'exports');
  const table = join(folder, 'tables', 'sample-settling--checks.tex');
  await writeReport(withPlots('old'), folder, { exports: true });
  expect(files(folder)).toEqual(['csv', 'png', 'svg'].map((kind) => `sample-settling--old.${kind}`));
  appendFileSync(table, '% mine');
  await writeReport(withPlots('new'), folder, { exports: true });
  expect(files(folder)).toEqual(['csv', 'png', 'svg'].map((kind) => `sample-settling--new.${kind}`));
  expect(readdirSync(folder).filter((name) => name.endsWith('.bib'))).toEqual(['plumbline.bib']);
  await writeReport(withPlots(), folder);
  expect(readdirSync(join(folder, 'tables'))).toEqual(['sample-settling--checks.tex']);
  expect(readFileSync(table, 'utf8')).toMatch(/% mine$/);
});

test('the SVG file looks like the PNG file, and both data and picture keep their credit', async () => {
  const folder = join(root, 'svg');
  const credits = ['Somebody & Other 2001; licence: <MIT>'];
  const cases = [caseResult({ plots: [plot({ credits })], pictures: [picture(8, { credits })] })];
  await writeReport([results({ cases })], folder, { exports: true });
  for (const name of ['error-against-time-step', 'vorticity']) {
    const path = (kind) => join(folder, 'figures', `sample-settling--${name}.${kind}`);
    expect(readFileSync(path('csv'), 'utf8')).toContain(credits[0]);
    expect(readFileSync(path('svg'), 'utf8')).toContain('Somebody &amp; Other 2001; licence: &lt;MIT&gt;');
  }
  const [png, svg] = await Promise.all(
    ['png', 'svg'].map(async (kind) => {
      const image = await loadImage(
        readFileSync(join(folder, 'figures', `sample-settling--error-against-time-step.${kind}`)),
      );
      const context = createCanvas(60, 50).getContext('2d');
      context.imageSmoothingQuality = 'high';
      context.drawImage(image, 0, 0, 60, 50);
      const { data } = context.getImageData(0, 0, 60, 50);
      return Array.from({ length: 3000 }, (_, pixel) => data[4 * pixel + 2] - data[4 * pixel]);
    }),
  );
  const product = (one, other) => one.reduce((sum, value, pixel) => sum + value * other[pixel], 0);
  expect(product(png, svg) / Math.sqrt(product(png, png) * product(svg, svg))).toBeGreaterThan(0.9);
});

test('figures with odd data are still written', async () => {
  const line = (x, y) => [{ label: 'line', style: 'linePoints', x, y }];
  const linear = { label: 'x', unit: '' };
  const plots = [
    plot({ series: [] }),
    plot({ series: line([0, null], [-1, 0]) }),
    plot({ series: line([1e-300, 1e300], [5e-324, 1.7e308]) }),
    plot({ x: linear, y: linear, series: line([1, 1 + 2e-16, 1], [-1e300, 1e300]) }),
    plot({ x: linear, y: linear, series: line([0], [0]) }),
  ];
  const pictures = [picture(2, { values: [] }), picture(1, { x: { ...linear, faces: [1, 1] } })];
  const snapshots = [
    snapshot({ discs: [] }),
    snapshot({ x: { ...linear, range: [1, 1] } }),
    snapshot({
      discs: [
        [1e300, 0, 1e300, 0],
        [0, -1e300, -1, 0],
      ],
    }),
  ];
  await writeReport([results({ cases: [caseResult({ plots, pictures, snapshots })] })], join(root, 'odd'), {
    exports: true,
  });
  expect(files(join(root, 'odd'))).toHaveLength(30);
  for (const file of files(join(root, 'odd')).filter((name) => name.endsWith('.svg'))) {
    expect(readFileSync(join(root, 'odd', 'figures', file), 'utf8').replace(/base64,[^"]*/, ''), file).not.toMatch(
      /NaN|Infinity|undefined/,
    );
  }
});
