import type { MathNode, SymbolNode } from 'mathjs';
import { readNumber } from '../files/number.js';
import { quoted } from '../files/text.js';
import { compileFormula, type Formula } from '../formula/formula.js';
import { InputError } from '../input.js';
import type { Findings } from './findings.js';
import { inSiUnits, readQuantity } from './units.js';

const reserved = ['x', 'y', 'z', 't', 'T', 'Z', 'R0', 'species', 'pi', 'e'];
const longestChain = 200;

/** An entry cannot be judged, since a constant that it uses is wrong. That constant has been named already. */
export class BrokenConstant extends InputError {}

function namesIn(text: string): string[] {
  return text.replace(/\b\d[\d.]*e[-+]?\d+/gi, ' ').match(/[\p{L}_][\p{L}\w]*/gu) ?? [];
}

/** Reads the text of an entry: a number, a quantity with a unit, or a formula over the set-up's constants. */
export class Expressions {
  /** Undefined for one that is wrong. */
  private readonly constants = new Map<string, number | undefined>();

  /** They may use each other, in any order. */
  async define(given: Record<string, unknown>, findings: Findings): Promise<void> {
    const define = async (name: string, chain: readonly string[]): Promise<void> => {
      if (this.constants.has(name)) return;
      const text = given[name];
      const value = await findings.attempt(['constants', name], async () => {
        if (!/^\p{L}[\p{L}\w]*$/u.test(name)) throw new InputError('a name is a letter, then letters, digits or _');
        if (reserved.includes(name)) throw new InputError(`formulas have their own ${name}; choose another name`);
        if (chain.includes(name)) throw new InputError(`it depends on itself: ${[...chain, name].join(' → ')}`);
        if (chain.length > longestChain) throw new InputError(`more than ${longestChain} constants depend in a row`);
        if (typeof text !== 'string' && !Number.isFinite(text)) throw new InputError('must be a finite number');
        for (const used of namesIn(String(text))) if (Object.hasOwn(given, used)) await define(used, [...chain, name]);
        return this.read(String(text), undefined, []).catch((error: unknown) => {
          if (!(error instanceof BrokenConstant)) throw error;
        });
      });
      if (!reserved.includes(name)) this.constants.set(name, value as number | undefined);
    };
    for (const name of Object.keys(given).sort()) await define(name, []);
  }

  /** A number in SI units, unless it depends on one of the variables. `unit` is undefined where any will do. */
  async read(written: string, unit: string | undefined, variables: readonly string[]): Promise<Formula> {
    const text = written.trim().replace(/[\u2212\u2013]/g, '-');
    const plain = readNumber(text);
    if (plain !== undefined) return plain;
    if (/^[-+]?\d+,\d/.test(text)) throw new InputError(`write ${quoted(text)} with a decimal point, not a comma`);
    const names = namesIn(text);
    const isOurs = (name: string): boolean => this.constants.has(name) || variables.includes(name);
    const quantity = await readQuantity(text);
    const isFraction = names.length === 0 && quantity?.unitText.startsWith('/');
    const value = quantity?.unit && (await inSiUnits(quantity.unit, unit));
    if (value !== undefined && !names.every(isOurs)) return value;
    if (value !== undefined && /^\p{L}/u.test(quantity?.unitText ?? ''))
      throw new InputError(`in ${quoted(text)}, ${names[0]} may be a unit or a constant; write a product with *`);
    if (
      quantity &&
      !isFraction &&
      !names.some((name) => isOurs(name) || reserved.includes(name)) &&
      !/\w\(/.test(text)
    ) {
      const wanted = unit ? `a unit like ${unit}` : unit === '' ? 'a pure number' : 'a unit such as mm or kg/m^3';
      const fault = quantity.unit ? 'has the wrong dimension' : 'is not a known unit';
      throw new InputError(`${quoted(quantity.unitText)} ${fault}; give ${wanted}`);
    }
    return this.formula(text, names, variables);
  }

  private async formula(text: string, names: readonly string[], variables: readonly string[]): Promise<Formula> {
    const { constants } = this;
    const used = [...new Set(names)].filter((name) => constants.has(name));
    if (used.some((name) => constants.get(name) === undefined)) throw new BrokenConstant();
    const compiled = await compileFormula(quoted(text), text, [...variables, ...constants.keys()]).catch(
      async ({ message }: Error) => {
        const unknown = /unknown name "(\w+)"/.exec(message)?.[1];
        const isUnit = unknown && !reserved.includes(unknown) && (await readQuantity(`1 ${unknown}`))?.unit;
        const hint = isUnit ? '; a formula has no units: name the quantity under "constants"' : '';
        if (unknown && variables.length + constants.size === 0)
          throw new InputError(`${quoted(text)} is not a number, with or without a unit, and there are no constants`);
        throw new InputError(message.replace('the formula for', 'in').replace(/\p{Cc}/gu, ' ') + hint);
      },
    );
    if (!names.some((name) => variables.includes(name))) {
      const value = compiled(...variables.map(() => 0), ...[...constants.values()].map((known) => known ?? 0));
      if (Number.isFinite(value)) return value;
      throw new InputError(`${quoted(text)} is not a finite number`);
    }
    if (used.length === 0) return text;
    const { parse, ConstantNode } = await import('#mathjs/number');
    return parse(text).transform((node: MathNode, place) => {
      const value = node.type === 'SymbolNode' && place !== 'fn' ? constants.get((node as SymbolNode).name) : undefined;
      return value === undefined ? node : new ConstantNode(value);
    });
  }
}
