import type { z } from 'zod';
import { InputError } from '../input.js';
import { explainIssue, type Path, type Problem, pathName } from './problems.js';
import { fileError, mebibyte, readText } from './text.js';
import { type Located, parseYaml } from './yaml.js';

export type { Path, Problem };

const mostBytes = 2 * mebibyte;
const mostProblems = 20;

/** A YAML or JSON file that remembers the line of each of its entries. */
export class Document {
  readonly value: unknown;
  private readonly root: Located;

  /** `source` names the text in messages. `notes` are those from decoding it. */
  constructor(
    readonly text: string,
    readonly source: string,
    readonly notes: readonly string[] = [],
  ) {
    this.root = parseYaml(text, source);
    this.value = this.root.value;
  }

  /** Of the entry at this path; if that is missing, of the nearest one around it. */
  line(path: Path): number {
    return this.follow(path).nearest.line;
  }

  error(path: Path, message: string): InputError {
    return this.errors([{ path, message }]);
  }

  /** One error with a line for each problem, in the order of the file. */
  errors(problems: readonly Problem[]): InputError {
    const lines = problems
      .map(({ path, message }) => ({ line: this.line(path), cause: [pathName(path), message].filter(Boolean) }))
      .sort((first, second) => first.line - second.line)
      .map(({ line, cause }) => fileError(this.source, line, cause.join(': ')).message);
    const hidden = lines.length - mostProblems;
    return new InputError([...lines.slice(0, mostProblems), ...(hidden > 0 ? [`and ${hidden} more`] : [])].join('\n'));
  }

  /** Gives an InputError thrown by `action` the place of this entry. */
  at<Result>(path: Path, action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      throw error instanceof InputError ? this.error(path, error.message) : error;
    }
  }

  /** The content as the schema gives it, or an error that names every problem. */
  parse<Schema extends z.ZodType>(schema: Schema): z.output<Schema> {
    const { success, data, error } = schema.safeParse(this.value, {
      // Only here does zod tell which keys an object would have taken.
      error: (issue) => {
        const shape = (issue.inst as z.ZodObject | undefined)?.shape;
        if (issue.code === 'unrecognized_keys' && shape) Object.assign(issue, { valid: Object.keys(shape) });
        return undefined;
      },
    });
    if (success) return data;
    throw this.errors(error.issues.flatMap((issue) => explainIssue(issue, (path) => this.follow(path).value)));
  }

  private follow(path: Path): { nearest: Located; value?: unknown } {
    let nearest = this.root;
    for (const key of path) {
      const child = nearest.children?.get(String(key));
      if (!child) return { nearest };
      nearest = child;
    }
    return { nearest, value: nearest.value };
  }
}

export function readDocument(path: string): Document {
  const notes: string[] = [];
  return new Document(readText(path, mostBytes, notes), path, notes);
}
