import { type Model, modelKinds } from '../../solver/closures/model.js';
import { InputError, requireChoice, requireMemory } from '../../solver/input.js';
import type { Case, Variant } from './case.js';
import { discover, type Found, requireOne, selectByPatterns } from './discover.js';
import { resolveParameters } from './parameters.js';
import { type Setting, type Tier, tiers } from './results.js';
import { withUserCases } from './user-cases.js';

export interface Selection {
  readonly patterns?: readonly string[];
  /** That tier and the cheaper ones. Default: quick, but a case named exactly runs in its cheapest tier. */
  readonly tier?: Tier;
  /** Runs one case in this variant only. */
  readonly variant?: string;
  /** Runs one case once, with these parameters changed from its first variant, or from the one named. */
  readonly set?: Record<string, Setting>;
}

/** One run of a case. */
export interface Job extends Found<Case> {
  readonly variant: string;
  readonly tier: Tier;
  readonly params: Record<string, Setting>;
  readonly changes: Record<string, Setting>;
  readonly model?: Model;
  /** What `--model` was given, from which a worker loads it again. */
  readonly modelPath?: string;
}

type AnyVariant = Variant<Record<string, Setting>>;

export function builtInCases(): Promise<Found<Case>[]> {
  return discover(new URL('../cases/', import.meta.url));
}

/** The built-in cases, and those in a user's folder. */
export async function allCases(folder?: string): Promise<Found<Case>[]> {
  const builtIn = await builtInCases();
  return folder === undefined ? builtIn : withUserCases(builtIn, folder);
}

function parameterTaking({ kind }: Model, { parameters }: Case): string | undefined {
  return Object.keys(parameters).find((name) => parameters[name].takes === kind);
}

/**
 * Those that judge this kind of model, the user's own that name no kind and, if asked for, those that can run with it.
 * No other may seem to have judged it.
 */
export function casesFor(model: Model, cases: Found<Case>[], patterns: readonly string[] = []): Found<Case>[] {
  const applying = cases.filter(({ definition, folder }) =>
    definition.model
      ? definition.model === model.kind
      : folder !== undefined || (patterns.length > 0 && parameterTaking(model, definition) !== undefined),
  );
  for (const pattern of patterns) {
    if (selectByPatterns('case', cases, [pattern]).some((found) => applying.includes(found))) continue;
    const ids = applying.map(({ definition }) => definition.id).join(', ');
    throw new InputError(`no case matching "${pattern}" judges ${modelKinds[model.kind]}; these do: ${ids}`);
  }
  return applying;
}

export function variantsOf(definition: Case): readonly AnyVariant[] {
  return definition.variants ?? [{ tier: 'quick' }];
}

export function withinTier(tier: Tier, limit: Tier): boolean {
  return tiers.indexOf(tier) <= tiers.indexOf(requireChoice('tier', limit, tiers));
}

/** Chooses the runs and checks all their input, before any of them starts. */
export function planJobs(cases: Found<Case>[], { patterns = [], tier, variant, set = {} }: Selection): Job[] {
  const chosen = selectByPatterns('case', cases, patterns);
  if (variant !== undefined || Object.keys(set).length > 0) {
    requireOne('case', chosen, variant === undefined ? '--set' : '--variant');
    const variants = variantsOf(chosen[0].definition);
    const names = variants.flatMap(({ name }) => name ?? []);
    if (variant !== undefined) requireChoice('variant', variant, names);
    return [createJob(chosen[0], variants.find(({ name }) => variant && name === variant) ?? variants[0], set)];
  }
  const jobs = chosen.flatMap((found) => {
    const variants = variantsOf(found.definition);
    const cheapest = variants[0].tier;
    const named = patterns.includes(found.definition.id) && !withinTier(cheapest, tier ?? 'quick');
    const limit = named ? cheapest : (tier ?? 'quick');
    return variants.filter((item) => withinTier(item.tier, limit)).map((item) => createJob(found, item, {}));
  });
  for (const pattern of patterns) {
    const matched = selectByPatterns('case', cases, [pattern]);
    if (jobs.some(({ url }) => matched.some((found) => found.url === url))) continue;
    const needed = variantsOf(matched[0].definition)[0].tier;
    throw new InputError(`no case matching "${pattern}" is in the ${tier ?? 'quick'} tier; try --tier ${needed}`);
  }
  return jobs;
}

/** The runs that apply to a model, each with that model. */
export function planForModel(cases: Found<Case>[], selection: Selection, model?: Model, modelPath?: string): Job[] {
  if (!model) return planJobs(cases, selection);
  return planJobs(casesFor(model, cases, selection.patterns), selection).map((job) => {
    const name = parameterTaking(model, job.definition);
    if (name === undefined) return { ...job, model, modelPath };
    if (name in job.changes) throw new InputError(`--model and --set both give ${name}`);
    if (modelPath === undefined) throw new InputError(`${job.definition.id} takes its model as the path of a file`);
    return { ...job, model, modelPath, params: { ...job.params, [name]: modelPath } };
  });
}

function createJob(found: Found<Case>, variant: AnyVariant, changes: Record<string, Setting>): Job {
  const { definition } = found;
  const params = resolveParameters(definition.parameters, { ...variant.params, ...changes });
  requireMemory(definition.id, definition.memory?.(params) ?? 0);
  definition.validate?.(params);
  return { ...found, variant: variant.name ?? '', tier: variant.tier, params, changes };
}
