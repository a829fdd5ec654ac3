import { join } from 'node:path';
import { stateDir } from '../../config/environment.ts';
import { type Environment, variable } from '../../core/api/endpoints.ts';
import { redactSecrets } from '../../core/basics/secrets.ts';
import { clip, plain } from '../../core/basics/text.ts';
import { appendCapped } from '../../worker/capped-log.ts';

const MAX_BODY_VARIABLE = 'PR_SHEPHERD_LOG_MAX_BODY';
const DEFAULT_MAX_BODY = 262_144;
/** Keeps one entry well below the cap on the whole file. */
const LARGEST_MAX_BODY = 1_000_000;

export type DebugLog = (heading: string, body?: string) => void;

export function debugLogFile(env: Environment): string {
  return join(stateDir(env), 'logs', 'one-shot.log');
}

export function openDebugLog(env: Environment): DebugLog {
  const isSet = (name: string): boolean => !/^(0|false|no|off)$/i.test(variable(env, name) ?? '0');
  if (isSet('PR_SHEPHERD_LOG_DISABLED') || isSet('CI')) return () => {};
  const maxBody = readMaxBody(env);
  // A token of an old Enterprise Server has no telling shape.
  const tokens = Object.keys(env).flatMap((name) => (/^(GH|GITHUB)_.*TOKEN$/.test(name) && variable(env, name)) || []);
  const redact = (text: string): string =>
    redactSecrets(tokens.reduce((rest, token) => rest.replaceAll(token, '[redacted]'), plain(text)));

  return (heading, body = '') => {
    const shown = body && maxBody > 0 ? `${clip(redact(body), maxBody)}\n` : '';
    appendCapped(debugLogFile(env), `${new Date().toISOString()} [${process.pid}] ${redact(heading)}\n${shown}`);
  };
}

function readMaxBody(env: Environment): number {
  const text = variable(env, MAX_BODY_VARIABLE);
  if (text === undefined) return DEFAULT_MAX_BODY;
  if (!/^\d+$/.test(text)) throw new Error(`${MAX_BODY_VARIABLE} must be a number of characters, not "${text}".`);
  return Math.min(Number(text), LARGEST_MAX_BODY);
}
