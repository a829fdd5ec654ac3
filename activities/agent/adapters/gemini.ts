// Gemini CLI is driven over ACP. Its headless mode rewrites `@` in a prompt, attaches the files that it seems to name,
// never edits a build file, and runs only in a folder that it trusts, where it loads the branch's GEMINI.md.
import { basename, join, resolve } from 'node:path';
import { parseEnv } from 'node:util';
import type { Env } from '../environment.ts';
import { isWithin } from '../files.ts';
import { hostOfUrl } from '../network/rule.ts';
import type { Exit } from '../process.ts';
import { parseJson } from '../result.ts';
import type { ProviderHome } from '../sandbox/policy.ts';
import { type AcpTurn, startAcpTurn, type ToolCall } from './acp.ts';
import {
  type Adapter,
  causeOfStatus,
  type CliReport,
  FINAL_MESSAGE,
  type AgentInvocation,
  lastLines,
  option,
  readUserFile,
} from './adapter.ts';
import { vertexAddresses } from './vertex.ts';

const EXIT_NO_LOGIN = 41;
const ACP_NO_LOGIN = -32_000;
/** The CLI gives this code to every error that has no status, so it is no sign of an outage. */
const NO_STATUS = 500;

const VARIABLES = [
  'GEMINI_API_KEY',
  'GEMINI_CLI_HOME',
  'GOOGLE_API_KEY',
  'GOOGLE_APPLICATION_CREDENTIALS',
  'GOOGLE_CLOUD_LOCATION',
  'GOOGLE_CLOUD_PROJECT',
  'GOOGLE_GEMINI_BASE_URL',
  'GOOGLE_GENAI_USE_VERTEXAI',
  'GOOGLE_VERTEX_BASE_URL',
];

/** They decide what a build runs, so the CLI wants a person's word for them. Only a sandbox makes up for that. */
const BUILD_FILE =
  /^(package(-lock)?\.json|(yarn|Cargo)\.lock|pnpm-lock\.yaml|bun\.lockb|setup\.(py|cfg)|(pyproject|Cargo)\.toml|go\.(mod|sum)|pom\.xml|(GNUm|[Mm])akefile|CMakeLists\.txt|BUILD|WORKSPACE|(Docker|Container)file(\..+)?|.*\.(gradle(\.kts)?|bazel(rc)?|bzl|mk|cmake))$/;

export const gemini: Adapter = {
  program: ['gemini'],
  testedVersion: '0.72.0',
  installHint: "Install Gemini CLI, and put it on the worker's PATH.",
  loginHint: 'Set GEMINI_API_KEY or log in with `gemini` on the worker.',
  variables: VARIABLES,
  delivery: FINAL_MESSAGE,
  // It takes keys from this file even in a folder that it does not trust.
  branchSettings: ['.env'],
  // Its usage statistics, which only the user's settings can turn off.
  needlessHosts: ['play.googleapis.com'],
  home,

  async plan(invocation) {
    const { workdir, prompt, exchange } = invocation;
    const { folder } = home(invocation.env);
    const saved = await savedVariables(folder, invocation.env);
    const env = { ...invocation.env, ...saved };
    const chosen = /"selectedType"\s*:\s*"([^"]+)"/.exec(await readUserFile(join(folder, 'settings.json')))?.[1];
    // Over ACP only a settings file selects Vertex AI, so where the user's does not, it gets a home with one that does.
    const needsSettings = !chosen && env['GOOGLE_GENAI_USE_VERTEXAI'] === 'true';
    const vertexSettings = JSON.stringify({ security: { auth: { selectedType: 'vertex-ai' } } });

    const refusedEdits: string[] = [];
    const { dialogue, turn } = startAcpTurn({ cwd: workdir, prompt }, (call) => {
      const isPermitted = permits(invocation, call);
      if (!isPermitted && call.kind === 'edit') refusedEdits.push(...call.locations.map(({ path }) => path));
      return isPermitted;
    });
    return {
      args: [
        ['--acp', '--allowed-mcp-server-names', 'pr-shepherd-allows-none'],
        invocation.logFolders.flatMap((logs) => ['--include-directories', logs]),
        option('-m', invocation.model),
      ].flat(),
      env: {
        ...saved,
        GEMINI_CLI_TRUST_WORKSPACE: 'false',
        // It would start itself a second time, for a larger heap.
        GEMINI_CLI_NO_RELAUNCH: 'true',
        ...(needsSettings && { GEMINI_CLI_HOME: exchange }),
      },
      files: needsSettings ? { [join(exchange, '.gemini', 'settings.json')]: vertexSettings } : {},
      dialogue,
      hosts: addresses(needsSettings ? 'vertex-ai' : chosen, env).flatMap(hostOfUrl),
      read: (exit) => ({ ...read(exit, turn), refusedEdits }),
    };
  },
};

function home(env: Env): ProviderHome {
  return {
    folder: join(env['GEMINI_CLI_HOME'] || (env['HOME'] ?? '/'), '.gemini'),
    login: 'oauth_creds.json',
    settings: ['settings.json', 'GEMINI.md', '.env', 'commands', 'extensions', 'policies'],
  };
}

/** In a folder that it does not trust, it passes over the user's own `.env` as well. */
async function savedVariables(folder: string, env: Env): Promise<Record<string, string>> {
  const saved = Object.entries(parseEnv(await readUserFile(join(folder, '.env'))) as Record<string, string>);
  return Object.fromEntries(saved.filter(([name]) => VARIABLES.includes(name) && !env[name]));
}

function addresses(authType: string | undefined, env: Env): string[] {
  if (authType === 'vertex-ai') return vertexAddresses(env['GOOGLE_VERTEX_BASE_URL'], env['GOOGLE_CLOUD_LOCATION']);
  if (authType === 'oauth-personal') return ['https://cloudcode-pa.googleapis.com', 'https://oauth2.googleapis.com'];
  return [env['GOOGLE_GEMINI_BASE_URL'] || 'https://generativelanguage.googleapis.com'];
}

/** It reads and searches without asking. */
function permits({ role, sandboxed, restricted, workdir }: AgentInvocation, { kind, locations }: ToolCall): boolean {
  if (role === 'evaluator') return false;
  if (sandboxed) return !(restricted && kind === 'fetch');
  const isOrdinary = (path: string): boolean =>
    isWithin(resolve(workdir, path), workdir) && !BUILD_FILE.test(basename(path));
  return kind === 'edit' && locations.every(({ path }) => isOrdinary(path));
}

function read({ code, stderr }: Exit, { message, tokens, stopReason, error }: AcpTurn): CliReport {
  const report = { answer: { text: jsonIn(message) }, tokens };
  if (stopReason === 'end_turn') return report;
  if (stopReason) return { ...report, error: `it stopped early (${stopReason})` };
  if (!error) return { ...report, error: lastLines(stderr), cause: code === EXIT_NO_LOGIN ? 'login' : undefined };
  const status = error.code === NO_STATUS ? Number(/"code":\s*(\d{3})\b/.exec(error.message)?.[1]) : error.code;
  return { ...report, error: error.message, cause: status === ACP_NO_LOGIN ? 'login' : causeOfStatus(status) };
}

/** Gemini takes no schema, so its JSON may come in a code fence or between sentences. */
function jsonIn(text: string): string {
  const end = text.lastIndexOf('}') + 1;
  const starts = [text.indexOf('{'), ...[...text.matchAll(/^\{/gm)].slice(-20).map(({ index }) => index)];
  return starts.map((start) => text.slice(start, end)).find((json) => parseJson(json) !== undefined) ?? text;
}
