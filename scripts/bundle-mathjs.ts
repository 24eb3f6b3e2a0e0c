// mathjs is a thousand modules, which take Node a second or two to load. The `imports` of package.json lead here.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';

const entries = { number: "export * from 'mathjs/number'", unit: "export { unit } from 'mathjs'" };

/** The licences and notices of the packages to which these files belong. */
function noticesOf(files: string[]): string {
  const packages = new Set(files.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  const texts = [...packages].sort().map((folder) => {
    const names = readdirSync(folder).filter((name) => /^(licen[cs]e|notice|readme)/i.test(name));
    const own = names.filter((name) => !/^readme/i.test(name));
    // Some packages have their licence at the end of their README.
    const notices = (own.length > 0 ? own : names).map((name) => readFileSync(join(folder, name), 'utf8'));
    return [folder.replace(/^.*node_modules\//, ''), ...notices].join('\n\n');
  });
  return texts.join(`\n${'-'.repeat(80)}\n`);
}

const inputs = Object.entries(entries).flatMap(([name, contents]) => {
  const { metafile } = buildSync({
    stdin: { contents, resolveDir: '.' },
    outfile: `dist/mathjs/${name}.mjs`,
    bundle: true,
    format: 'esm',
    metafile: true,
    logLevel: 'error',
  });
  return Object.keys(metafile.inputs);
});
writeFileSync('dist/mathjs/NOTICES.txt', noticesOf(inputs));
