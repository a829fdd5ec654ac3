import { fileURLToPath } from 'node:url';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { durationFlag, wholeNumberFlag } from '../../cli/terminal/flags.ts';
import { type Environment, variable } from '../../core/api/endpoints.ts';
import { messageOf } from '../../core/basics/errors.ts';
import {
  type Field,
  flagOf,
  formatSetting,
  parseSettings,
  RUN_FIELDS,
  type Settings,
  SIMULATOR_FIELDS,
  WAIT_CHOICES,
} from './settings.ts';
import type { Target, TargetFlags } from './target.ts';

export interface Flags extends TargetFlags {
  out: string;
}

const FIELDS = Object.entries<Field>({ ...RUN_FIELDS, ...SIMULATOR_FIELDS });

export const portFlag = wholeNumberFlag(0, 65_535);

export function addOutFlag(command: Command): Command {
  const folder = fileURLToPath(new URL('../../tax-results', import.meta.url));
  return command.addOption(
    new Option('--out <folder>', 'where results are kept').default(folder, 'tax-results in the clone'),
  );
}

export function addTargetFlags(command: Command): Command {
  return command
    .optionsGroup('A real test repository:')
    .option('--org <owner>', 'its owner (env: GITHUB_ORG)')
    .option('--repo <name>', 'its name, or OWNER/NAME (env: GITHUB_REPO)')
    .option('--confirm <owner/name>', 'allow writes to it')
    .option('--webhook-url <url>', 'an address at which GitHub can reach this machine')
    .option('--webhook-port <port>', 'the loopback port to which that address leads', wholeNumberFlag(1, 65_535), 4781)
    .optionsGroup('Options:');
}

export function addSettingFlags(command: Command): Command {
  command.addOption(new Option('--wait <how>', 'How cycles wait').choices(WAIT_CHOICES).default('both'));
  for (const [key, field] of FIELDS) {
    command.addOption(optionOf(key, field).helpGroup(key in SIMULATOR_FIELDS ? 'The simulator:' : 'Options:'));
  }
  return command;
}

/** A flag, else its variable, else the default. */
export function settingsFrom(command: Command, env: Environment, target: Target | undefined): Settings {
  const given = FIELDS.map(([key, field]) => {
    const flagged: unknown = command.getOptionValue(optionOf(key, field).attributeName());
    if (target && flagged !== undefined && key in SIMULATOR_FIELDS) {
      throw new Error(`${flagOf(key)} sets the simulator. Leave it out for a real repository.`);
    }
    const text = field.env && variable(env, field.env);
    try {
      return [key, flagged ?? (text ? parserOf(key, field)(text) : undefined)];
    } catch (error) {
      throw new Error(`${field.env} is invalid. ${messageOf(error)}`);
    }
  });
  return parseSettings({ ...Object.fromEntries(given), wait: command.getOptionValue('wait') });
}

function optionOf(key: string, field: Field): Option {
  const notes = `default: ${formatSetting(key, field.initial)}${field.env ? `, env: ${field.env}` : ''}`;
  const flag = `${flagOf(key)} ${key.endsWith('Ms') ? '<duration>' : '<number>'}`;
  return new Option(flag, `${field.label} (${notes})`).argParser(parserOf(key, field));
}

function parserOf(key: string, { min, max }: Field): (text: string) => number {
  if (!key.endsWith('Ms')) return wholeNumberFlag(min, max);
  return (text) => {
    const ms = durationFlag()(text);
    if (ms >= min && ms <= max) return ms;
    throw new InvalidArgumentError(`Give a duration from ${formatSetting(key, min)} to ${formatSetting(key, max)}.`);
  };
}
