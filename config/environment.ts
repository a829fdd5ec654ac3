import { homedir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';
import { parseDuration, SECOND } from '../core/basics/duration.ts';
import { type Environment, variable } from '../core/api/endpoints.ts';
import { ConfigError } from './error.ts';

export const CACHE_TTL_VARIABLE = 'PR_SHEPHERD_CACHE_TTL_SECONDS';

export function homeDir(env: Environment): string {
  return resolve(env['HOME'] || homedir());
}

/** A unit file, an env file or `--flag=~/x` passes the tilde on unexpanded. */
export function expandHome(path: string, env: Environment): string {
  return path === '~' || path.startsWith('~/') ? join(homeDir(env), path.slice(1)) : path;
}

function xdgDir(env: Environment, name: string, fallback: string): string {
  const base = variable(env, name);
  // The XDG specification says to ignore a relative path.
  return join(base && isAbsolute(base) ? base : join(homeDir(env), fallback), 'pr-shepherd');
}

/** Holds the embedded database, checkouts and logs of one instance. */
export function stateDir(env: Environment): string {
  const chosen = variable(env, 'PR_SHEPHERD_STATE_DIR');
  return chosen ? resolve(expandHome(chosen, env)) : xdgDir(env, 'XDG_STATE_HOME', '.local/state');
}

/** Holds the read cache and what `iterate` remembers. The old tool's variable for both still moves it. */
export function oneShotDir(env: Environment): string {
  const chosen = variable(env, 'PR_SHEPHERD_CACHE_DIR');
  return join(chosen ? resolve(expandHome(chosen, env)) : stateDir(env), 'one-shot');
}

/** Holds what can be fetched again, and is shared by all of a user's instances. */
export function cacheDir(env: Environment): string {
  return xdgDir(env, 'XDG_CACHE_HOME', '.cache');
}

export function userConfigDir(env: Environment): string {
  return xdgDir(env, 'XDG_CONFIG_HOME', '.config');
}

/** Null when unset or blank: anybody could sign with an empty secret. A secret file's final newline is dropped. */
export function webhookSecret(env: Environment): string | null {
  const secret = env['GITHUB_WEBHOOK_SECRET'];
  return secret?.trim() ? secret.replace(/\r?\n$/, '') : null;
}

export function cacheTtlMs(env: Environment): number | null {
  const text = variable(env, CACHE_TTL_VARIABLE);
  if (text === undefined) return null;
  const ms = parseDuration(text, SECOND);
  if (ms === null) throw new ConfigError(`${CACHE_TTL_VARIABLE} must be a number of seconds, not "${text}".`);
  return ms;
}
