import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { writeReport } from './index.js';
import { benchmarkResult, caseResult, check, picture, plot, results, snapshot } from './testing.js';

const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .map((folder) => join(folder, 'chromium'))
  .find(existsSync);
const args = [
  '--no-sandbox',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
  '--disable-gpu',
];

/** Axes and text are grey, so colour inside the axes is data. */
function colouredPixels() {
  return [...document.querySelectorAll('canvas')].map((canvas) => {
    const { chartArea, currentDevicePixelRatio } = Chart.getChart(canvas);
    const box = ['left', 'top', 'width', 'height'].map((side) => chartArea[side] * currentDevicePixelRatio);
    const { data } = canvas.getContext('2d').getImageData(...box);
    return data.filter((red, index) => index % 4 === 0 && Math.abs(data[index + 2] - red) > 80).length;
  });
}

describe.skipIf(!executablePath && !process.env.CI)('in Chromium', () => {
  const folder = mkdtempSync(join(tmpdir(), 'plumbline-browser-'));
  const [problems, requests] = [[], []];
  let [browser, page, url, storedCsv] = [];
  const shown = () => page.$$eval('.result[data-status]', (all) => all.filter((item) => item.checkVisibility()).length);

  beforeAll(async () => {
    expect(executablePath, 'chromium must be on the PATH').toBeDefined();
    const plots = [plot(), plot({ y: { label: '</script><!--', unit: '' } })];
    const figures = { plots, pictures: [picture()], snapshots: [snapshot()] };
    const shortfalls = ['error', 'fail', 'known', 'skipped', 'pass'].flatMap((status) =>
      Array.from({ length: 7 }, (_, index) =>
        caseResult({ id: `resolved/a-long-name-${status}-${index}`, status, checks: [check({ status: 'skipped' })] }),
      ),
    );
    const cases = [...['a', 'b'].map((variant) => caseResult({ variant, ...figures })), ...shortfalls];
    const about = { title: 'A long title, '.repeat(11), authors: Array(20).fill('Some Author'), abstract: 'Words.' };
    const runs = [results({ cases, benchmarks: [benchmarkResult()] })];
    url = pathToFileURL(await writeReport(runs, folder, { about, exports: true })).href;
    storedCsv = readFileSync(join(folder, 'figures', 'sample-settling--a--vorticity.csv'), 'utf8');
    for (const part of ['figures', 'tables']) rmSync(join(folder, part), { recursive: true });
    browser = await chromium.launch({ executablePath, args });
    page = await browser.newPage({ viewport: { width: 360, height: 640 } });
    page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('request', (request) => /^(data|blob):/.test(request.url()) || requests.push(request.url()));
    await page.goto(url);
    await page.waitForSelector('html[data-drawn]');
  }, 120_000);

  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true });
  });

  test('the first screen of a phone has the verdict and every kind of shortfall', async () => {
    const { y, height } = await page.locator('.verdict').boundingBox();
    expect(y + height).toBeLessThan(640);
    expect(await page.innerText('.verdict')).toMatch(/Broke.*Failed.*Known.*Skipped.*Some checks.*Not run/s);
    await page.locator('#case--sample-settling--a').scrollIntoViewIfNeeded();
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });

  test('every chart is drawn, in light and dark', async () => {
    await page.setViewportSize({ width: 1200, height: 800 });
    for (const colorScheme of ['dark', 'light']) {
      await page.emulateMedia({ colorScheme });
      await page.locator('figure').first().scrollIntoViewIfNeeded();
      const ink = () => Chart.getChart(document.querySelector('canvas')).options.scales.x.ticks.color;
      await expect
        .poll(() => page.evaluate(ink), { timeout: 20_000 })
        .toBe(colorScheme === 'dark' ? '#e4e4e4' : '#222222');
      const pixels = await page.evaluate(colouredPixels);
      expect(pixels).toHaveLength(9);
      expect(Math.min(...pixels)).toBeGreaterThan(200);
    }
  });

  test('the page alone gives every kind of file, by keyboard', async () => {
    const download = async (name) => {
      const [file] = await Promise.all([
        page.waitForEvent('download'),
        page.getByLabel(name, { exact: true }).press('Enter'),
      ]);
      return readFileSync(await file.path());
    };
    expect(`${await download('Figure 3 as CSV')}`).toBe(storedCsv);
    expect(`${await download('Figure 1 as CSV')}`).toContain('velocity,0.08,');
    expect(`${await download('Figure 3 as SVG')}`).toMatch(/^<svg.*data:image\/png/s);
    const png = await download('Figure 1 as PNG');
    expect([png.readUInt32BE(16), png.length > 20_000]).toEqual([1200, true]);
    expect(`${await download('Table 1 as LaTeX')}`).toContain('\\begin{tabular}');
    expect(`${await download('The bibliography as BibTeX')}`).toContain('A made-up source');
  });

  test('a filter says what it hides, and print has everything', async () => {
    await page.keyboard.press('/');
    await page.keyboard.type('VORTICITY settling');
    expect(await shown()).toBe(2);
    expect(await page.innerText('#filtered')).toMatch(
      /The whole report: Failed.*hides 36 of 38 results: error 7, failed 7/,
    );
    await page.emulateMedia({ media: 'print' });
    await page.pdf({ pageRanges: '1' });
    expect(await shown()).toBe(38);
    const printed = await page.$$eval('.chart svg', (all) => all.filter((item) => item.getBBox().height > 100).length);
    expect(printed).toBe(9);
    expect(await page.locator('canvas:visible').count()).toBe(0);
    await page.emulateMedia({ media: 'screen' });
    await page.click('.verdict a[data-status="known"]');
    expect(await shown()).toBe(7);
    await page.click('.verdict a[href*="fail-0"]');
    expect(await shown()).toBe(38);
  });

  test('there is no error and no request', async () => {
    expect(await page.evaluate(async () => (await document.fonts.load('1em "Report Math"')).length)).toBe(1);
    expect(problems).toEqual([]);
    expect(requests).toEqual([url]);
    const policy = await page.getAttribute('meta[http-equiv="Content-Security-Policy"]', 'content');
    expect(policy).toMatch(/^default-src 'none';/);
  });
});
