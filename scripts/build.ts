// Finishes what the TypeScript compiler starts. Runs from dist/, in the root of the checkout.
import { chmodSync, copyFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { z } from 'zod';
import { fontFile } from '../reports/assets.js';
import { woffOf } from '../reports/woff.js';
import { sourceSuffix } from '../solver/compute/source.js';
import { setupJsonSchema } from '../solver/setup/schema.js';
import { compileCatalogue } from '../verification/catalogue/index.js';
import { checkoutRevision, revisionFile } from '../verification/harness/provenance.js';
import { resultsSchema } from '../verification/harness/results.js';

for (const file of readdirSync('dist', { recursive: true, encoding: 'utf8' })) {
  const stem = file.replace(/\.(js|d\.ts|source)$/, '');
  // Cases are found by listing a folder, so the output of a deleted source must go.
  if (stem !== file && !existsSync(`${stem}.ts`)) rmSync(join('dist', file));
  // The translator reads kernels from their TypeScript, which must match the JavaScript beside it.
  else if (file.endsWith('.kernel.js')) copyFileSync(`${stem}.ts`, join('dist', stem + sourceSuffix));
}
chmodSync('dist/scripts/plumbline.js', 0o755);
writeFileSync(revisionFile, JSON.stringify(checkoutRevision()));
writeFileSync('dist/results.schema.json', JSON.stringify(z.toJSONSchema(resultsSchema, { io: 'input' }), null, 2));
writeFileSync('dist/setup.schema.json', JSON.stringify(setupJsonSchema(), null, 2));
writeFileSync('dist/reports/catalogue.json', JSON.stringify(await compileCatalogue()));
writeFileSync('dist/reports/maths.woff', woffOf(readFileSync(fontFile('DejaVuMathTeXGyre'))));

// The report's script and style, and chartjs-node-canvas, whose own `canvas` would need Cairo if users installed it.
const bundle = { bundle: true, logLevel: 'error', outdir: 'dist/reports' } as const;
buildSync({ ...bundle, entryPoints: { 'page.bundle': 'reports/client/index.ts', style: 'reports/style/index.css' } });
buildSync({
  ...bundle,
  entryPoints: { 'node-canvas.bundle': 'chartjs-node-canvas/dist/chartJSNodeCanvas.js' },
  outExtension: { '.js': '.cjs' },
  platform: 'node',
  external: ['canvas', 'chart.js'],
  banner: { js: `/*! chartjs-node-canvas\n${readFileSync('node_modules/chartjs-node-canvas/LICENSE', 'utf8')}*/` },
});
