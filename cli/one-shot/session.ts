// What every one-shot command starts from: the settings, a way to GitHub and, for most, one pull request.
import { applyLayers, type SettingsLayer } from '../../config/layers.ts';
import { loadConfig } from '../../config/load.ts';
import type { Policy } from '../../core/model/decision.ts';
import { pullRequestName, type PullRequestRef } from '../../core/model/refs.ts';
import type { Settings } from '../../core/model/settings.ts';
import { createGitHub, type GitHub, type RepoClient } from '../../github/client.ts';
import { findPullRequest } from '../../github/pull-request/lookup.ts';
import { copyNotesTo, print, warn } from '../terminal/output.ts';
import { parseTarget } from '../target/target.ts';
import type { Surroundings } from '../target/checkout.ts';
import { type DebugLog, openDebugLog } from './debug-log.ts';
import type { OneShotOptions } from './flags.ts';

export interface Context {
  options: OneShotOptions;
  settings: Settings;
  place: Surroundings;
  github: GitHub;
  log: DebugLog;
}

export interface Session extends Context {
  ref: PullRequestRef;
  /** How a printed command names the pull request: by its number, if the checkout supplied the repository. */
  target: string;
  client: RepoClient;
}

export function createContext(options: OneShotOptions, settings: Settings): Context {
  const { env } = process;
  const log = openDebugLog(env);
  log(`pr-shepherd ${process.argv.slice(2).join(' ')}`);
  const github = createGitHub({
    env,
    writeSpacingMs: settings.github.writeSpacingMs,
    onRequest: ({ kind, name, status, ms, failure }) =>
      log(`${kind} ${name}: ${status ?? 'no answer'} in ${ms} ms${failure ? ` (${failure})` : ''}`),
  });
  return { options, settings, place: { cwd: process.cwd(), env }, github, log };
}

export async function openContext(options: OneShotOptions, flags?: SettingsLayer): Promise<Context> {
  const { settings, warnings } = await loadConfig({ file: options.config, cwd: process.cwd(), env: process.env });
  warnings.forEach(warn);
  const cache = { ttlMs: options.cache === false ? 0 : options.cacheTtl };
  const context = createContext(options, applyLayers(settings, { cache }, flags));
  copyNotesTo(context.log);
  return context;
}

export function createSession(context: Context, ref: PullRequestRef, target = pullRequestName(ref)): Session {
  return { ...context, ref, target, client: context.github.for(ref) };
}

export async function openSession(
  argument: string | undefined,
  options: OneShotOptions,
  flags?: SettingsLayer,
): Promise<Session> {
  const [context, target] = await Promise.all([
    openContext(options, flags),
    parseTarget(argument, { cwd: process.cwd(), env: process.env }),
  ]);
  const ref = 'ref' in target ? target.ref : await findPullRequest(context.github, target);
  const isInCheckout = argument === undefined ? 'branch' in target : !argument.includes('/');
  return createSession(context, ref, isInCheckout ? String(ref.number) : undefined);
}

/** The caller's own loop decides when to give up, so there is no expiry and no turn budget. */
export function callerPolicy(settings: Settings): Policy {
  const unlimited = applyLayers(settings, { watch: { expiresMs: 0, maxTurns: Infinity } });
  return { settings: unlimited, enrolment: 'request', fixer: 'caller', configError: null };
}

export function report<Result>({ options, log }: Context, result: Result, toText: (result: Result) => string): void {
  log('result', JSON.stringify(result));
  print(options.format, result, toText);
}
