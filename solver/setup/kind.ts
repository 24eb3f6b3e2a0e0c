// What a part of the solver provides to be reachable from a set-up. The parts are in kinds/, and listed in schema.ts.
import type { z } from 'zod';
import type { Simulation } from '../checkpoint/checkpoint.js';
import type { Backend, Triple } from '../compute/backend.js';
import type { Snapshot } from '../grid/snapshot.js';
import type { Findings } from './findings.js';
import type { Entries, Given, Values } from './values.js';

/** A quantity with one component or three. */
export interface Measured<Component> {
  readonly name: string;
  readonly label: string;
  readonly unit: string;
  readonly components: readonly Component[];
}

/** Columns in the order of the set-up. The first two are `position` and `radius`. */
export type Cloud = readonly Measured<Float64Array | Int32Array>[];

export interface Domain {
  readonly faces: Triple<Float64Array>;
  readonly periodic: Triple<boolean>;
  read(field: string): Promise<Measured<Snapshot>>;
}

export interface Diagnosis {
  /** If it is not the last one that was finished. */
  readonly step?: number;
  /** Absent if nothing finite is left to tell by. */
  readonly place?: Triple;
  /** What stands out at that place. */
  readonly sign: string;
  readonly cause: string;
}

/** A simulation as a run sees it. Its steps must follow from its checkpointed state and the time aimed at alone. */
export interface Running {
  readonly simulation: Simulation;
  /** Its size, in words. */
  readonly extent: string;
  readonly domain?: Domain;
  /** What the user should know. It may grow as the run goes on. */
  readonly warnings: string[];
  clock(): { readonly time: number; readonly steps: number };
  /** Lands on the time. `afterStep` may throw, and the next call then goes on as this one would have. */
  advanceTo(time: number, afterStep: () => Promise<void>): Promise<void>;
  totals(): Promise<Measured<number>[]>;
  particles?(): Promise<Cloud>;
  /** Looks at what a SolverError with this message has left. */
  diagnose(message: string): Promise<Diagnosis>;
}

export interface Workshop {
  readonly backend: Backend;
  readonly findings: Findings;
}

export interface Kind<Shape extends z.ZodRawShape = z.ZodRawShape> {
  /** As in "a set-up of …". */
  readonly name: string;
  /** Empty where the solver has units of its own; times are then whole steps. */
  readonly units: { readonly time: string; readonly length: string };
  claims(given: Given): boolean;
  /** They are read in this order, and one of them is `time`, with an `end`. */
  sections(values: Values): Shape;
  /** The names of the fields that `Domain.read` takes. Without `given`, all that it ever does. */
  fields(given?: Given): string[];
  /** Gives undefined after adding to the findings. */
  build(entries: Entries<Shape>, workshop: Workshop): Promise<Running | undefined>;
}

export const siUnits = { time: 's', length: 'm' };

export function measured<Component>(
  name: string,
  label: string,
  unit: string,
  ...components: Component[]
): Measured<Component> {
  return { name, label, unit, components };
}

export function columnOf(cloud: Cloud, name: string): Cloud[number]['components'] {
  return cloud.find((column) => column.name === name)?.components ?? [];
}

/** Messages of the solver, and the likely cause of each. A test sees to it that the patterns still match. */
export type Causes = readonly (readonly [RegExp, string | undefined])[];

/** That of the first row which matches and has one. */
export function causeOf(message: string, causes: Causes): string | undefined {
  return causes.find(([pattern, cause]) => cause && pattern.test(message))?.[1];
}

/** A number in a message. */
export function short(value: number): string {
  return Math.abs(value) >= 1e6 ? value.toExponential(2) : String(Number(value.toPrecision(4)));
}
