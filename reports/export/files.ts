import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { writeAtomically } from '../../solver/files/atomic.js';
import type { Gallery, TextFile } from '../gallery.js';
import { csvOf } from './csv.js';
import { paintPng, paintSvg } from './paint.js';
import { isSealed, sealed } from './png.js';

/** In the form of `sha256sum`. CSV has no place for the seal that a PNG file carries. */
const listName = 'plumbline.sha256';
const digest = (content: string | Buffer): string => createHash('sha256').update(content).digest('hex');

/** The files beside a page, among which may be the user's own. */
export class Attachments {
  /** Names of files that Plumbline did not write, and so neither replaces nor deletes. */
  readonly foreign: string[] = [];
  private readonly earlier: string[] = [];

  constructor(private readonly folder: string) {
    const list = join(folder, listName);
    const listed = new Set(existsSync(list) ? readFileSync(list, 'utf8').split('\n') : []);
    const within = (part: string): string[] =>
      statSync(join(folder, part), { throwIfNoEntry: false })?.isDirectory() ? readdirSync(join(folder, part)) : [];
    const paths = ['figures', 'tables'].flatMap((part) => within(part).map((name) => `${part}/${name}`));
    for (const path of [...paths, ...within('').filter((name) => name.endsWith('.bib'))]) {
      if (this.isOurs(path, listed)) this.earlier.push(path);
      else this.foreign.push(basename(path));
    }
  }

  /** Unless `all` are asked for, writes only the PNG files, and the data that the page has no room for. */
  async replace({ figures, texts, bulky }: Gallery, all: boolean): Promise<void> {
    for (const path of [...this.earlier, listName]) rmSync(join(this.folder, path), { force: true });
    const files: TextFile[] = all ? [...texts] : [];
    for (const figure of figures) {
      const { png, svg, csv } = figure.files;
      this.write(`figures/${png}`, sealed(await paintPng(figure), png));
      if (all) files.push({ path: `figures/${svg}`, text: paintSvg(figure) });
      if (all || bulky.has(figure)) files.push({ path: `figures/${csv}`, text: csvOf(figure) });
    }
    // The list goes first, so that after an interruption no file is taken for the user's.
    if (files.length > 0) this.write(listName, files.map(({ path, text }) => `${digest(text)}  ${path}\n`).join(''));
    for (const { path, text } of files) this.write(path, text);
  }

  private write(path: string, content: string | Buffer): void {
    mkdirSync(dirname(join(this.folder, path)), { recursive: true });
    writeAtomically(join(this.folder, path), [content]);
  }

  private isOurs(path: string, listed: ReadonlySet<string>): boolean {
    try {
      if (!statSync(join(this.folder, path)).isFile()) return false;
      const content = readFileSync(join(this.folder, path));
      return path.endsWith('.png') ? isSealed(content, basename(path)) : listed.has(`${digest(content)}  ${path}`);
    } catch {
      return false;
    }
  }
}
