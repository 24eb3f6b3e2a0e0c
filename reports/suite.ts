// Where results stand within the whole suite.
import { readFileSync } from 'node:fs';
import { type CaseResult, type Catalogue, type Results, tiers } from '../verification/harness/results.js';
import { built } from './assets.js';
import { counted } from './numbers.js';
import { flagValues } from './wording.js';

let stored: Catalogue | undefined;

/** Of the version that makes the report, as the build stored it. */
export function builtInCatalogue(): Catalogue {
  stored ??= JSON.parse(readFileSync(built('catalogue.json'), 'utf8')) as Catalogue;
  return stored;
}

export function isOwnSolver({ backend }: { backend: string }): boolean {
  return /^(native|js|gpu)$/.test(backend);
}

function isUsersCase({ command }: CaseResult): boolean {
  return flagValues(command, '--cases').length > 0;
}

export function modelOfArea(id: string, { models }: Catalogue): string {
  const [area] = id.split('/');
  return Object.hasOwn(models, area) ? models[area] : area;
}

/** What a result is evidence for. That of another solver, or of a user's model or case, says nothing of the built-in ones. */
export function modelOf(result: CaseResult, catalogue: Catalogue): string {
  const [model] = flagValues(result.command, '--model');
  if (!isOwnSolver(result)) return `Judged: ${result.backend}`;
  if (model !== undefined) return `Judged: ${model}`;
  return isUsersCase(result) ? `Added cases: ${result.id.split('/')[0]}` : modelOfArea(result.id, catalogue);
}

/** The built-in variants of which the results hold nothing. A run with other parameters or another model is not one. */
export function absentVariants(runs: readonly Results[], { variants }: Catalogue): Catalogue['variants'] {
  const asDeclared = (result: CaseResult): boolean =>
    isOwnSolver(result) && ['--set', '--model'].every((flag) => flagValues(result.command, flag).length === 0);
  const key = ({ id, variant }: { id: string; variant: string }): string => JSON.stringify([id, variant]);
  const present = new Set(runs.flatMap(({ cases }) => cases.filter(asDeclared).map(key)));
  return variants.filter((variant) => !present.has(key(variant)));
}

/** Empty if nothing is absent. */
export function describeAbsence(runs: readonly Results[], catalogue: Catalogue): string {
  const absent = absentVariants(runs, catalogue);
  const byTier = tiers.flatMap((tier) => {
    const [lacking, all] = [absent, catalogue.variants].map((list) => list.filter((item) => item.tier === tier).length);
    return lacking === 0 ? [] : lacking === all ? `the whole ${tier} tier (${all})` : `${lacking} of ${all} ${tier}`;
  });
  const whole = counted(catalogue.variants.length, 'variant');
  return absent.length === 0 ? '' : `${absent.length} of the suite's ${whole}: ${byTier.join(', ')}`;
}
