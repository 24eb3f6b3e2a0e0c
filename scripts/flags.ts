import { type Command, Option } from 'commander';
import { type BackendName, backendNames } from '../solver/compute/create-backend.js';
import { InputError, requireChoice } from '../solver/input.js';
import { parseNumber } from '../verification/harness/parameters.js';
import { tiers } from '../verification/harness/results.js';

export interface OutputFlags {
  readonly out: string;
  readonly json?: boolean;
}

export interface RunFlags extends OutputFlags {
  readonly backend?: BackendName;
  readonly threads?: number;
  readonly timeout?: number;
  readonly set?: Record<string, string>;
}

export function numberFlag(flags: string, description: string): Option {
  return new Option(flags, description).argParser((text) => parseNumber(flags.split(' ')[0], text));
}

/** A list between commas. */
export function numbersFlag(flags: string, description: string): Option {
  const name = `each of ${flags.split(' ')[0]}`;
  return new Option(flags, description).argParser((list) => list.split(',').map((text) => parseNumber(name, text)));
}

export function tierFlag(description: string): Option {
  return new Option(`--tier <${tiers.join('|')}>`, description).argParser((text) => requireChoice('tier', text, tiers));
}

export function backendFlag(): Option {
  return new Option(
    `--backend <${backendNames.join('|')}>`,
    'auto, the default, is native if a C compiler works, and never gpu',
  ).argParser((text) => requireChoice('back end', text, backendNames));
}

export function jsonFlag(): Option {
  return new Option('--json', 'print one JSON document on standard output, and all else on standard error');
}

export function addSetting(text: string, settings: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InputError(`--set takes name=value, not ${JSON.stringify(text)}`);
  if (Object.hasOwn(settings, name)) throw new InputError(`--set gives ${name} twice`);
  return { ...settings, [name]: value };
}

export function withOutputFlags(command: Command): Command {
  return command.option('--out <folder>', 'where to write', 'out').addOption(jsonFlag());
}

export function withRunFlags(command: Command): Command {
  return withOutputFlags(command)
    .addOption(backendFlag())
    .addOption(numberFlag('--threads <count>', 'threads in each run'))
    .addOption(numberFlag('--timeout <seconds>', 'time limit of each run'))
    .option('--set <name=value>', 'run once with this parameter changed (repeatable)', addSetting);
}

export function thresholdFlag(): Option {
  return numberFlag('--threshold <percent>', 'the largest change of time that counts as none; default: 5');
}

export function strictFlag(): Option {
  return new Option('--strict', 'also exit with 1 if a workload has no clear verdict');
}

export const defaultHistory = 'benchmark-history';

export function historyFlag(): Option {
  return new Option('--history <folder>', `where the history is kept; default: ${defaultHistory}`);
}
