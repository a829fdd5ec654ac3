import { join } from 'node:path';
import * as z from 'zod';
import type { Env } from '../environment.ts';
import { hostOfUrl } from '../network/rule.ts';
import type { Exit } from '../process.ts';
import { Cost, OptionalText, parseJson, resultSchema, Tokens } from '../result.ts';
import type { ProviderHome } from '../sandbox/policy.ts';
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

const KEYS = ['ANTHROPIC_API_KEY', 'ANTHROPIC_AUTH_TOKEN', 'CLAUDE_CODE_OAUTH_TOKEN'];
const EDIT_TOOLS = ['Edit', 'Write', 'NotebookEdit'];

const Settings = z.object({ env: z.record(z.string(), z.coerce.string()) });
const ModelUsage = z.object({
  inputTokens: Tokens,
  outputTokens: Tokens,
  cacheReadInputTokens: Tokens,
  cacheCreationInputTokens: Tokens,
});
const Denial = z.object({
  tool_name: z.string(),
  tool_input: z.object({ file_path: OptionalText, notebook_path: OptionalText }),
});
const Envelope = z.object({
  subtype: z.string(),
  is_error: z.boolean().catch(false),
  result: OptionalText,
  errors: z.array(z.string()).catch([]),
  structured_output: z.unknown().optional(),
  total_cost_usd: Cost,
  modelUsage: z.record(z.string(), ModelUsage).catch({}),
  permission_denials: z.array(Denial).catch([]),
  api_error_status: z.number().catch(0),
});

export const claude: Adapter = {
  program: ['claude'],
  testedVersion: '2.1.354',
  installHint: "Install Claude Code, and put it on the worker's PATH.",
  loginHint: 'Set ANTHROPIC_API_KEY or log in with `claude` on the worker, and check that the account has credit.',
  variables: [
    ...KEYS,
    'ANTHROPIC_BASE_URL',
    'CLAUDE_CODE_MAX_RETRIES',
    'CLAUDE_CODE_USE_BEDROCK',
    'CLAUDE_CODE_USE_FOUNDRY',
    'CLAUDE_CODE_USE_VERTEX',
    'CLAUDE_CONFIG_DIR',
  ],
  delivery: FINAL_MESSAGE,
  home,

  async plan(invocation) {
    const { env, exchange, sandboxed } = invocation;
    const shellSetup = join(exchange, 'shell-setup.sh');
    const own = Settings.safeParse(parseJson(await readUserFile(join(home(env).folder, 'settings.json')))).data;
    return {
      args: [
        ['-p', '--output-format', 'json', '--json-schema', resultSchema(invocation.role)],
        // Without these, a headless run starts the branch's hooks and MCP servers unasked.
        ['--setting-sources', 'user', '--strict-mcp-config', '--disable-slash-commands'],
        ['--settings', JSON.stringify({ disableAllHooks: true })],
        invocation.restricted ? ['--disallowedTools', 'WebSearch'] : [],
        permissions(invocation),
        invocation.logFolders.flatMap((folder) => ['--add-dir', folder]),
        option('--model', invocation.model),
        ['--max-budget-usd', String(Math.max(0.01, Number(invocation.budgetUsd.toFixed(2))))],
      ].flat(),
      env: {
        // On macOS it ignores TMPDIR for /tmp, which Seatbelt keeps read-only.
        CLAUDE_CODE_TMPDIR: exchange,
        CLAUDE_ENV_FILE: shellSetup,
        // Or `@PATH` in anybody's text would attach that file, from anywhere on the machine.
        CLAUDE_CODE_DISABLE_FILE_MENTIONS: '1',
        CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
        // Its default takes three minutes to give up on a wrong key. Longer outages are waited out by the workflow.
        CLAUDE_CODE_MAX_RETRIES: env['CLAUDE_CODE_MAX_RETRIES'] ?? '6',
        // Root may bypass permissions only with this.
        ...(sandboxed && { IS_SANDBOX: '1' }),
      },
      // Not CLAUDE_CODE_SUBPROCESS_ENV_SCRUB: that overrides the permission mode, and on Linux needs a bubblewrap of its own.
      files: { [shellSetup]: `unset ${KEYS.join(' ')}\n` },
      hosts: addresses({ ...env, ...own?.env }).flatMap(hostOfUrl),
      read,
    };
  },
};

function home(env: Env): ProviderHome {
  const userHome = env['HOME'] ?? '/';
  return {
    folder: env['CLAUDE_CONFIG_DIR'] || join(userHome, '.claude'),
    login: '.credentials.json',
    settings: ['settings.json', 'CLAUDE.md', 'agents', 'commands', 'hooks', 'local', 'plugins', 'skills'],
    state: join(env['CLAUDE_CONFIG_DIR'] || userHome, '.claude.json'),
  };
}

function permissions({ role, sandboxed }: AgentInvocation): string[] {
  if (role === 'evaluator') return ['--permission-mode', 'dontAsk', '--tools', 'Read,Grep,Glob'];
  if (!sandboxed) return ['--permission-mode', 'acceptEdits', '--allowedTools', 'Edit(./**)'];
  // No other mode lets it edit `.npmrc` or `.husky/`. The tools are named for where a policy forbids this mode.
  return ['--permission-mode', 'bypassPermissions', '--allowedTools', 'Bash,Edit,Write'];
}

function addresses(env: Env): string[] {
  const uses = (cloud: string): boolean => /^(1|true|yes|on)$/i.test(env[`CLAUDE_CODE_USE_${cloud}`] ?? '');
  if (uses('BEDROCK')) {
    const region = env['AWS_REGION'] || 'us-east-1';
    const runtime = env['ANTHROPIC_BEDROCK_BASE_URL'] || `https://bedrock-runtime.${region}.amazonaws.com`;
    return [runtime, `https://bedrock.${region}.amazonaws.com`];
  }
  if (uses('VERTEX')) return vertexAddresses(env['ANTHROPIC_VERTEX_BASE_URL'], env['CLOUD_ML_REGION'] || 'us-east5');
  if (uses('FOUNDRY')) {
    return [env['ANTHROPIC_FOUNDRY_BASE_URL'] || `https://${env['ANTHROPIC_FOUNDRY_RESOURCE']}.services.ai.azure.com`];
  }
  // A saved login is refreshed at the platform.
  const refresh = KEYS.some((name) => env[name]) ? [] : ['https://platform.claude.com'];
  return [env['ANTHROPIC_BASE_URL'] || 'https://api.anthropic.com', ...refresh];
}

function read({ stdout, stderr }: Exit): CliReport {
  const output = parseJson(stdout) ?? parseJson(stdout.trim().split('\n').at(-1) ?? '');
  // With `verbose` in the user's settings, the envelope comes last in a list of messages.
  const { data } = Envelope.safeParse(Array.isArray(output) ? output.at(-1) : output);
  if (!data) return { answer: { problem: 'it printed no result' }, error: lastLines(`${stdout}\n${stderr}`) };

  const report = {
    answer: { text: data.structured_output ? JSON.stringify(data.structured_output) : data.result },
    costUsd: data.total_cost_usd,
    tokens: Object.values(data.modelUsage)
      .flatMap((counts) => Object.values(counts))
      .reduce((sum, tokens) => sum + tokens, 0),
    refusedEdits: data.permission_denials
      .filter(({ tool_name }) => EDIT_TOOLS.includes(tool_name))
      .map(({ tool_input }) => tool_input.file_path || tool_input.notebook_path),
  };
  if (data.subtype === 'success' && !data.is_error) return report;
  const error = [data.result, ...data.errors].join('\n').trim() || data.subtype;
  return { ...report, error, cause: causeOfStatus(data.api_error_status) };
}
