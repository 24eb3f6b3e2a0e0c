import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../../solver/files/atomic.js';
import { readText } from '../../solver/files/text.js';
import { InputError } from '../../solver/input.js';
import { holds, type Results, resultsSchema, verdict } from './results.js';

/** Replaces the file in one step, so an interruption leaves the old results or the new ones. */
export function writeResults(path: string, results: Results): void {
  // Lists of numbers stay on one line; the patterns cannot match within a string, which holds no raw line break.
  const text = JSON.stringify(results, null, 2).replace(/\[\n[-+.,\s\denul]*\]/g, (list) => list.replace(/\s/g, ''));
  writeAtomically(path, [text, '\n']);
}

/** Reads a results file, or the `results.json` in a folder. */
export function readResults(place: string): Results {
  const path = existsSync(join(place, 'results.json')) ? join(place, 'results.json') : place;
  const refuse = (reason: string): InputError => new InputError(`${path}: ${reason.replace(/\s+/g, ' ')}`);
  const text = readText(path);
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch (error) {
    throw refuse(`not valid JSON (${(error as Error).message})`);
  }
  const format = (content as Partial<Results> | null)?.format;
  if (typeof format === 'number' && format > 1) throw refuse(`format ${format} needs a newer version of Plumbline`);
  const { data, error } = resultsSchema.safeParse(content);
  if (!data)
    throw refuse(`not a results file (${error.issues[0].path.join('.') || 'top level'}: ${error.issues[0].message})`);
  for (const { id, status, checks } of data.cases) {
    const unearned = checks.find((check) => check.status === 'pass' && !holds(check));
    if (unearned) throw refuse(`${id}: "${unearned.name}" is marked as passed, but its numbers fail`);
    if ((status === 'pass' || status === 'known') && status !== verdict(checks)) {
      throw refuse(`${id} is marked ${status}, but its checks give ${verdict(checks)}`);
    }
  }
  return data;
}
