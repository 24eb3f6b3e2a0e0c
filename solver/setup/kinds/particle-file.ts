// Particles from a table, a LAMMPS or LIGGGHTS dump, or MFiX's particle_input.dat.
import { z } from 'zod';
import { readTable, type Table } from '../../files/table.js';
import { quoted } from '../../files/text.js';
import type { Sphere } from '../../particles/sphere.js';
import { convertUnit } from '../units.js';
import { checked, type Values } from '../values.js';

/** What a file says of a particle, and on which line. */
export type Listed = Partial<Omit<Sphere, 'fixed'>> & Pick<Sphere, 'position'> & { readonly line?: number };

/** Gives columns in SI units, and remembers which have been asked for. */
class Columns {
  readonly unused: Set<number>;

  constructor(private readonly table: Table) {
    this.unused = new Set(table.columns.keys());
  }

  async read(name: string, unit: string): Promise<number[]> {
    const { table } = this;
    const place = table.indexOf(name);
    const [numbers, stated] = [table.numbers(place), table.units[place]];
    this.unused.delete(place);
    if (!stated || stated === '-' || stated === unit) return numbers;
    const factor = await convertUnit(1, stated, unit);
    if (!factor)
      throw table.error(`${quoted(name)} is in ${quoted(stated)}, and needs ${unit ? `a unit like ${unit}` : 'none'}`);
    return numbers.map((value) => Number((value * factor).toPrecision(15)));
  }

  async optional(name: string, unit: string): Promise<number[] | undefined> {
    return this.table.has(name) ? this.read(name, unit) : undefined;
  }

  /** By the first spelling that the file has. A file of two dimensions lacks the last component. */
  async vector(
    spellings: readonly string[],
    unit: string,
    third = 0,
  ): Promise<((row: number) => Sphere['position']) | undefined> {
    const names = spellings.map((spelling) => spelling.split(' ')).find(([first]) => this.table.has(first));
    if (!names) return undefined;
    const [x, y, z] = [
      await this.read(names[0], unit),
      await this.read(names[1], unit),
      await this.optional(names[2], unit),
    ];
    return (row) => [x[row], y[row], z?.[row] ?? third];
  }
}

async function readParticles(name: string, values: Values): Promise<Listed[]> {
  const table = readTable(values.pathOf(name));
  const warn = (warning: string): unknown => values.warnings.push(`${name}: ${warning}`);
  for (const note of table.notes) {
    if (/the units are "(?!si")/.test(note)) throw table.error(`${note}, and must be si`);
    warn(note);
  }
  const columns = new Columns(table);
  const depth = values.corners ? (values.corners[0][2] + values.corners[1][2]) / 2 : 0;
  const middle = Number.isFinite(depth) ? depth : 0;
  const position = await columns.vector(['x y z', 'xu yu zu'], 'm', middle);
  if (!position)
    throw table.error(
      `particles need the columns x, y and z; there are ${table.columns.slice(0, 12).map(quoted).join(', ')}`,
    );
  if (!table.has('z') && !table.has('zu')) warn(`there is no column z, so all particles are at z = ${middle}`);
  const velocity = await columns.vector(['vx vy vz', 'u v w', 'velocityX velocityY velocityZ'], 'm/s');
  const spin = await columns.vector(['omegax omegay omegaz', 'spinX spinY spinZ'], 'rad/s');
  const radius =
    (await columns.optional('radius', 'm')) ?? (await columns.optional('diameter', 'm'))?.map((size) => size / 2);
  const mass = await columns.optional('mass', 'kg');
  const density = mass ? undefined : await columns.optional('density', 'kg/m^3');
  const weight = await columns.optional('weight', '');
  const charge = (await columns.optional('charge', 'C')) ?? (await columns.optional('q', 'C'));
  // Other codes count their kinds of particle from 1.
  const kinds = table.has('species')
    ? undefined
    : ((await columns.optional('type', '')) ?? (await columns.optional('phase', '')));
  const species = kinds?.map((kind) => kind - 1) ?? (await columns.optional('species', ''));
  const [identity, step] = [await columns.optional('id', ''), await columns.optional('timestep', '')];
  const rows = [...table.lines.keys()].filter((row) => step?.[row] === step?.at(-1));
  if (rows.length < table.length) warn(`of its frames the last is taken, that of step ${step?.at(-1)}`);
  if (identity) rows.sort((one, other) => identity[one] - identity[other]);
  if (columns.unused.size > 0)
    warn(`not used: ${[...columns.unused].map((place) => quoted(table.columns[place])).join(', ')}`);
  return rows.map((row) => ({
    ...{ position: position(row), velocity: velocity?.(row), spin: spin?.(row), line: table.lines[row] },
    ...{ radius: radius?.[row], mass: mass?.[row], density: density?.[row], species: species?.[row] },
    ...{ weight: weight?.[row], charge: charge?.[row] },
  }));
}

export function particleFileOf(values: Values) {
  return z
    .string()
    .describe("A table with x, y and z, a LAMMPS or LIGGGHTS dump, or MFiX's particle_input.dat")
    .transform(checked((name) => readParticles(name, values)));
}
