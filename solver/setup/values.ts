import { isAbsolute, join } from 'node:path';
import { z } from 'zod';
import type { Triple } from '../compute/backend.js';
import type { Formula } from '../formula/formula.js';
import { InputError } from '../input.js';
import { BrokenConstant, Expressions } from './expressions.js';

/** The message of an issue that follows from another, and is not shown. */
export const consequence = 'follows from another error';
export const spaceAndTime = ['x', 'y', 'z', 't'];

export type Given = Readonly<Record<string, unknown>>;
export type Entries<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;
type Value<Output> = z.ZodType<Output, unknown>;

/** An entry of what the user wrote, before it has been checked. */
export function peek(given: unknown, ...path: string[]): unknown {
  return path.reduce((inner, key) => (inner && typeof inner === 'object' ? Reflect.get(inner, key) : undefined), given);
}

/** A mapping that refuses other keys, and suggests the nearest. */
export function mapping<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) => {
      if (issue.code === 'unrecognized_keys') Object.assign(issue, { valid: Object.keys(shape) });
      return undefined;
    },
  });
}

export function optional<Shape extends z.ZodRawShape>(
  shape: Shape,
): { [Key in keyof Shape]: z.ZodOptional<Shape[Key]> } {
  return z.object(shape).partial().shape;
}

/** For `superRefine`: the mapping must have exactly one of these keys or, if it `mayLack` them, none. */
export function needsOneOf(names: readonly string[], given: object, context: z.RefinementCtx, mayLack = false): void {
  const count = names.filter((name) => name in given).length;
  if (count > 1 || (count === 0 && !mayLack))
    context.addIssue(`needs ${count > 1 ? 'only ' : ''}one of ${names.join(', ')}`);
}

function listOf(what: string): { error: z.core.$ZodErrorMap } {
  return { error: ({ input }) => (Array.isArray(input) ? `must list ${what}, not ${input.length}` : undefined) };
}

export function triple<Item extends z.ZodType>(item: Item): z.ZodTuple<[Item, Item, Item], null> {
  return z.tuple([item, item, item], listOf('three values, for x, y and z'));
}

export function pair<Item extends z.ZodType>(item: Item): z.ZodTuple<[Item, Item], null> {
  return z.tuple([item, item], listOf('two values'));
}

/** For `transform`: an InputError of the action becomes an issue of that entry. */
export function checked<Input, Output>(
  action: (input: Input) => Output | Promise<Output>,
): (input: Input, context: z.RefinementCtx) => Promise<Output> {
  return async (input, context) => {
    try {
      return await action(input);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      context.issues.push({
        code: 'custom',
        input,
        message: error instanceof BrokenConstant ? consequence : error.message,
      });
      return z.NEVER;
    }
  };
}

/** The kinds of entry in a set-up. Each takes its SI unit, which is empty for a pure number. */
export class Values {
  readonly expressions = new Expressions();
  /** The sections that have been read so far, for those that depend on them. */
  readonly sections: Record<string, unknown> = {};
  readonly warnings: string[] = [];
  /** The lowest and the highest corner of the domain, once it has been read. */
  corners?: readonly [Triple, Triple];
  /** Likewise, how many particles there are. */
  particleCount?: number;

  /** Without `given`, the entries are those of any set-up, for the published schema. */
  constructor(
    readonly given?: Given,
    /** Where the files that the set-up names are looked for. */
    private readonly folder = '.',
    /** Whether a model may be a program. */
    readonly allowModules = false,
  ) {}

  pathOf(name: string): string {
    return isAbsolute(name) ? name : join(this.folder, name);
  }

  number(unit = '', description = ''): Value<number> {
    return this.limited(unit, description, 'a finite number', Number.isFinite);
  }

  positive(unit = '', description = ''): Value<number> {
    return this.limited(unit, description, 'a positive number', (value) => value > 0 && Number.isFinite(value));
  }

  nonNegative(unit = '', description = ''): Value<number> {
    return this.limited(
      unit,
      description,
      'zero or a positive number',
      (value) => value >= 0 && Number.isFinite(value),
    );
  }

  between(lowest: number, highest: number, description = ''): Value<number> {
    return this.limited(
      '',
      description,
      `between ${lowest} and ${highest}`,
      (value) => value >= lowest && value <= highest,
    );
  }

  count(lowest = 1, description = ''): Value<number> {
    const holds = (value: number): boolean => Number.isSafeInteger(value) && value >= lowest;
    return this.limited('', description, `a whole number of at least ${lowest}`, holds);
  }

  /** May be `inf` or `-inf`. */
  unbounded(unit: string, description = ''): Value<number> {
    return this.limited(unit, `${description} May be inf.`, 'a number', (value) => !Number.isNaN(value));
  }

  vector(unit: string, description = ''): Value<[number, number, number]> {
    return triple(this.number(unit)).describe(description);
  }

  /** A point of the domain. */
  place(unit: string): Value<[number, number, number]> {
    return this.vector(unit).transform(checked((point) => this.requireInside(point)));
  }

  requireInside<Point extends Triple>(point: Point): Point {
    for (const [axis, place] of point.entries()) {
      const [lower, upper] = this.corners?.map((corner) => corner[axis]) ?? [place, place];
      const slack = Number.isFinite(upper - lower) ? 1e-12 * (upper - lower) : 0;
      if (place < lower - slack || place > upper + slack)
        throw new InputError(`${'xyz'[axis]} = ${place} is outside the domain, which runs from ${lower} to ${upper}`);
    }
    return point;
  }

  formula(unit: string, variables: readonly string[] = spaceAndTime, description = ''): Value<Formula> {
    const help = `${description} May be a formula in ${variables.join(', ')}.`;
    return this.entry(unit, help, variables, (value) => {
      if (typeof value === 'number' && !Number.isFinite(value)) throw new InputError(`must be finite, not ${value}`);
      return value;
    });
  }

  /** A formula that, if it is a number, is not negative. */
  property(unit: string, variable: string, description = ''): Value<Formula> {
    return this.formula(unit, [variable], description).refine(
      (value) => typeof value !== 'number' || value >= 0,
      'must be zero or positive',
    );
  }

  private limited(unit: string, description: string, wanted: string, holds: (value: number) => boolean): Value<number> {
    return this.entry(unit, description, [], (value) => {
      if (holds(value as number)) return value as number;
      throw new InputError(`must be ${wanted}, not ${value}`);
    });
  }

  private entry<Output>(
    unit: string,
    description: string,
    variables: readonly string[],
    accept: (value: Formula) => Output,
  ): Value<Output> {
    const read = async (input: number | string): Promise<Output> => {
      const infinite = /^([-+]?)\.?inf(inity)?$/i.exec(String(input));
      if (infinite) return accept(Number(`${infinite[1]}Infinity`));
      return accept(typeof input === 'number' ? input : await this.expressions.read(input, unit, variables));
    };
    const help = `${description} ${unit && `In ${unit}, or with a unit.`}`.trim();
    return z
      .unknown()
      .transform((input, context) => {
        if (typeof input === 'number' || typeof input === 'string') return checked(read)(input, context);
        context.issues.push({ code: 'invalid_type', expected: 'number', input });
        return z.NEVER;
      })
      .meta({ type: ['number', 'string'], ...(help && { description: help }) });
  }
}
