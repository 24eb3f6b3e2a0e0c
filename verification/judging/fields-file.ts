// A user's own manufactured solution.
import type { FunctionNode, MathNode, OperatorNode, SymbolNode } from 'mathjs';
import { z } from 'zod';
import { type Document, type Path, type Problem, readDocument } from '../../solver/files/document.js';
import { parseFormula } from '../../solver/formula/parse.js';
import { Writer } from '../../solver/formula/writer.js';
import { InputError } from '../../solver/input.js';
import { each } from '../oracles/calculus.js';
import type { Domain, StatedFields } from '../oracles/manufactured.js';

const variables = ['x', 'y', 'z', 't'];
const smoothFunctions = 'sqrt exp log log10 pow sin cos tan sec asin acos atan sinh cosh tanh sech'.split(' ');
/** A second derivative has about the size of its formula times the square of its depth. */
const mostWork = 200_000;

const formula = z.union([z.number(), z.string()]);
const perAxis = <Item extends z.ZodType>(item: Item): z.ZodArray<Item> => z.array(item).min(1).max(3);
const name = z
  .string()
  .regex(/^(?!(x|y|z|t|e|pi)$)[A-Za-z]\w*$/, 'a name has letters, digits and _, and is none of x, y, z, t, e and pi');

const schema = z.strictObject({
  format: z.literal(1).optional(),
  definitions: z.record(name, formula).default({}),
  density: formula,
  velocity: perAxis(formula),
  pressure: formula.default(0),
  densities: z.tuple([z.number().positive(), z.number().positive()]).optional(),
  scalar: formula.optional(),
  viscosity: z.number().nonnegative(),
  diffusion: z.number().nonnegative().default(0),
  origin: perAxis(z.number()).default([0]),
  size: perAxis(formula).default([1]),
  endTime: z.number().positive().default(1),
});

export interface UserFields {
  readonly stated: StatedFields;
  readonly domain: Domain;
  readonly document: Document;
}

interface Extent {
  readonly size: number;
  readonly depth: number;
}

/** With the definitions written out. Refuses what has no second derivative. */
function extentOf(node: MathNode, known: Map<string, Extent>): Extent {
  if (node.type === 'SymbolNode') return known.get((node as SymbolNode).name) ?? { size: 1, depth: 1 };
  const word =
    node.type === 'FunctionNode'
      ? (node as FunctionNode).fn.name
      : node.type === 'ConditionalNode'
        ? '?'
        : (node as OperatorNode).op;
  if (word && !smoothFunctions.includes(word) && !'+-*/^'.includes(word))
    throw new InputError(`"${word}" cannot be differentiated; use + - * / ^ and ${smoothFunctions.join(', ')}`);
  const parts: Extent[] = [];
  node.forEach((child) => void parts.push(extentOf(child, known)));
  const size = parts.reduce((total, part) => total + part.size, 1);
  // Sums and brackets do not grow under differentiation.
  const depth = Math.max(0, ...parts.map((part) => part.depth)) + (!word || '+-'.includes(word) ? 0 : 1);
  if (size * Math.max(depth, 10) ** 2 > mostWork)
    throw new InputError('with its definitions written out, it is too large to differentiate twice');
  return { size, depth };
}

export async function readFields(path: string): Promise<UserFields> {
  const document = readDocument(path);
  const given = document.parse(schema);
  const problems: Problem[] = [];
  const known = new Map<string, Extent>();
  /** The formula as the derivation takes it. */
  async function accept(
    place: Path,
    written: number | string,
    names = [...variables, ...known.keys()],
  ): Promise<string> {
    try {
      const parsed = await parseFormula(written);
      new Writer(names).body(parsed);
      const extent = extentOf(parsed.tree, known);
      if (place[0] === 'definitions') known.set(String(place[1]), extent);
      return parsed.text as string;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push({ path: place, message: error.message });
      if (place[0] === 'definitions') known.set(String(place[1]), { size: 1, depth: 1 });
      return '0';
    }
  }
  const definitions: Record<string, string> = {};
  for (const [key, written] of Object.entries(given.definitions)) {
    if (smoothFunctions.includes(key))
      problems.push({ path: ['definitions', key], message: 'this is the name of a function' });
    definitions[key] = await accept(['definitions', key], written);
  }
  const [density, pressure] = [await accept(['density'], given.density), await accept(['pressure'], given.pressure)];
  const scalar = given.scalar === undefined ? undefined : await accept(['scalar'], given.scalar);
  const velocity = await Promise.all(each((axis) => accept(['velocity', axis], given.velocity[axis] ?? 0)));
  const sides = await Promise.all(each((axis) => accept(['size', axis], given.size[axis] ?? 1, [])));
  const { evaluate } = await import('#mathjs/number');
  const size = each((axis): number => evaluate(sides[axis]));
  for (const [axis, side] of size.entries()) {
    if (!(side > 0 && Number.isFinite(side)))
      problems.push({ path: ['size', axis], message: 'must be a positive length' });
  }
  const { densities, viscosity, diffusion, endTime } = given;
  if (densities && scalar)
    problems.push({ path: ['scalar'], message: 'the densities already give the scalar; leave out one of the two' });
  if (densities && densities[0] === densities[1])
    problems.push({ path: ['densities'], message: 'the two must differ' });
  if (problems.length > 0) throw document.errors(problems);
  return {
    stated: { definitions, density, velocity, pressure, scalar, densities, viscosity, diffusion },
    domain: { origin: each((axis) => given.origin[axis] ?? 0), size, endTime },
    document,
  };
}
