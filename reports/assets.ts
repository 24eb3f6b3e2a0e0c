import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

export const require = createRequire(import.meta.url);

/** A file that the build makes. Found through the package, so that the sources find it too. */
export function built(name: string): string {
  return join(dirname(require.resolve('plumbline/package.json')), 'dist', 'reports', name);
}

export function fontFile(name: string): string {
  return require.resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`);
}

export function pageScripts(): string[] {
  // The exports of chart.js do not list its browser build.
  const library = join(dirname(require.resolve('chart.js')), 'chart.umd.min.js');
  return [library, built('page.bundle.js')].map((path) =>
    readFileSync(path, 'utf8').replace(/^\/\/# sourceMappingURL=.*/m, ''),
  );
}

/** Without a font made for mathematics, which many systems lack, brackets and roots do not stretch. */
export function mathsStyle(): string {
  const embedded = (path: string, type: string): string =>
    `url(data:font/${type};base64,${readFileSync(path, 'base64')})`;
  const rules = readFileSync(require.resolve('temml/dist/Temml-Local.css'), 'utf8').replace(
    "url('Temml.woff2')",
    embedded(require.resolve('temml/dist/Temml.woff2'), 'woff2'),
  );
  const licence = readFileSync(require.resolve('dejavu-fonts-ttf/LICENSE'), 'utf8');
  const font = embedded(built('maths.woff'), 'woff');
  return `${rules}\n/* ${licence} */\n@font-face { font-family: "Report Math"; src: ${font}; }\n`;
}

export function pageStyle(): string {
  return readFileSync(built('style.css'), 'utf8');
}
