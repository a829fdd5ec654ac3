// The GitHub App that `init --app` made. The sandbox hides its folder from agents.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Environment, githubHost, variable } from '../core/api/endpoints.ts';
import { codeOf, messageOf } from '../core/basics/errors.ts';
import { userConfigDir, webhookSecret } from './environment.ts';
import { ConfigError } from './error.ts';

const DESCRIPTION = 'app.json';
const KEY = 'private-key.pem';
const SECRET = 'webhook-secret';
const SERVER_VARIABLES = ['GH_HOST', 'GITHUB_API_URL', 'GITHUB_GRAPHQL_URL'];
const APP_VARIABLES = ['GITHUB_APP_ID', 'GITHUB_APP_PRIVATE_KEY', 'GITHUB_APP_PRIVATE_KEY_PATH'];

export interface AppCredentials {
  id: number;
  slug: string;
  privateKey: string;
  webhookSecret: string | null;
}

export function appDir(env: Environment): string {
  return join(userConfigDir(env), 'app');
}

/** The folder appears whole or not at all. */
export function storeApp({ id, slug, privateKey, webhookSecret: secret }: AppCredentials, env: Environment): void {
  const folder = appDir(env);
  mkdirSync(dirname(folder), { recursive: true, mode: 0o700 });
  const draft = mkdtempSync(`${folder}-`);
  const write = (name: string, text: string): void => writeFileSync(join(draft, name), text, { mode: 0o600 });
  write(KEY, privateKey);
  if (secret) write(SECRET, secret);
  write(DESCRIPTION, `${JSON.stringify({ id, slug, server: serverOf(env) }, null, 2)}\n`);
  renameSync(draft, folder);
}

/** Adds the variables that stand for the stored App, unless the environment names another App or another server. */
export function withStoredApp(env: Environment): Environment {
  const folder = appDir(env);
  if (APP_VARIABLES.some((name) => variable(env, name)) || !existsSync(join(folder, DESCRIPTION))) return env;
  const { id, server } = readDescription(join(folder, DESCRIPTION));
  const namesServer = SERVER_VARIABLES.some((name) => variable(env, name));
  if (namesServer && githubHost(env) !== githubHost(server)) return env;
  const secretFile = join(folder, SECRET);
  return {
    ...env,
    ...(!namesServer && server),
    GITHUB_APP_ID: id,
    GITHUB_APP_PRIVATE_KEY_PATH: join(folder, KEY),
    ...(!webhookSecret(env) && existsSync(secretFile) && { GITHUB_WEBHOOK_SECRET: readFileSync(secretFile, 'utf8') }),
  };
}

function serverOf(variables: Readonly<Record<string, unknown>>): Environment {
  return Object.fromEntries(
    SERVER_VARIABLES.flatMap((name) => (typeof variables[name] === 'string' ? [[name, variables[name]]] : [])),
  );
}

function readDescription(file: string): { id: string; server: Environment } {
  try {
    const { id, server = {} } = JSON.parse(readFileSync(file, 'utf8')) as { id?: unknown; server?: Environment };
    if (typeof id !== 'number') throw new Error('it has no id');
    return { id: String(id), server: serverOf(server) };
  } catch (error) {
    const cause = codeOf(error) ? String(codeOf(error)) : messageOf(error);
    throw new ConfigError(`${file} cannot be read (${cause}). Restore it, or remove its folder and run init --app.`);
  }
}
