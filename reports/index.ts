import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../solver/files/atomic.js';
import type { Results } from '../verification/harness/results.js';
import type { About } from './about.js';
import { Attachments } from './export/files.js';
import { Gallery } from './gallery.js';
import { page } from './page.js';

export interface ReportOptions {
  /** The title, authors and abstract. */
  readonly about?: About;
  /** Also writes what the page offers for download: SVG, CSV, LaTeX and BibTeX. */
  readonly exports?: boolean;
}

/** Writes `index.html`, and each figure as a PNG file under `figures/`. Returns the path of the page. */
export async function writePage(
  folder: string,
  compose: (gallery: Gallery) => string,
  exports = false,
): Promise<string> {
  mkdirSync(folder, { recursive: true });
  const attachments = new Attachments(folder);
  const gallery = new Gallery(attachments.foreign);
  const path = join(folder, 'index.html');
  // The page goes first: should the figures fail, no earlier verdict is left standing.
  writeAtomically(path, [compose(gallery)]);
  await attachments.replace(gallery, exports);
  return path;
}

/** Writes the report of these runs into a folder, and returns the path of its page. */
export function writeReport(
  runs: readonly Results[],
  folder: string,
  { about, exports }: ReportOptions = {},
): Promise<string> {
  return writePage(folder, (gallery) => page(runs, gallery, { about }), exports);
}
