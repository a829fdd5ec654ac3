import { join } from 'node:path';
import * as z from 'zod';
import { readAnswer } from '../files.ts';
import type { Exit } from '../process.ts';
import { parseJson, resultSchema, Tokens } from '../result.ts';
import {
  type Adapter,
  causeOfStatus,
  type CliReport,
  FINAL_MESSAGE,
  type AgentInvocation,
  lastLines,
  option,
} from './adapter.ts';
import { codexHome, findProvider, findSkills } from './codex-home.ts';

const KEYS = ['CODEX_API_KEY', 'OPENAI_API_KEY'];

const OVERRIDES = [
  // In a folder that it does not trust it asks before every command, and `exec` answers no.
  'approval_policy="never"',
  `shell_environment_policy.exclude=${JSON.stringify(KEYS)}`,
  'project_doc_max_bytes=0',
  'skills.bundled.enabled=false',
  'check_for_update_on_startup=false',
  'analytics.enabled=false',
  'feedback.enabled=false',
  'features.apps=false',
  'features.plugins=false',
  // Or it would wait for a provider that cannot be reached until agent.timeout, and say nothing.
  'features.unbounded_connection_retries=false',
];

const Ending = z.union([
  z
    .object({
      type: z.literal('turn.completed'),
      usage: z.object({ input_tokens: Tokens, output_tokens: Tokens }).optional(),
    })
    .transform(({ usage }) => ({ error: undefined, tokens: usage && usage.input_tokens + usage.output_tokens })),
  z
    .object({ type: z.literal('turn.failed'), error: z.object({ message: z.string() }) })
    .transform(({ error }) => ({ error: error.message, tokens: undefined })),
  z
    .object({ type: z.literal('error'), message: z.string() })
    .transform(({ message }) => ({ error: message, tokens: undefined })),
]);

export const codex: Adapter = {
  program: ['codex'],
  testedVersion: '0.177.3',
  installHint: "Install the Codex CLI, and put it on the worker's PATH.",
  loginHint: 'Set CODEX_API_KEY or run `codex login` on the worker, and check that the account has credit.',
  variables: [...KEYS, 'CODEX_HOME', 'OPENAI_BASE_URL'],
  delivery: FINAL_MESSAGE,
  branchSettings: ['.codex', '.agents'],
  home: codexHome,

  async plan(invocation) {
    const { env, argv, workdir, resultFile } = invocation;
    const schemaFile = join(invocation.exchange, 'schema.json');
    const provider = await findProvider(env, argv);
    // `$name` in anybody's text would attach the user's skill of that name.
    const skills = (await findSkills(env)).map((path) => `{path=${JSON.stringify(path)},enabled=false}`);
    const overrides = [
      // An inline table, because a dotted key would be split at the dots in the path.
      `projects={${JSON.stringify(workdir)}={trust_level="untrusted"}}`,
      `skills.config=[${skills.join(',')}]`,
      ...OVERRIDES,
      ...provider.overrides,
      ...(invocation.restricted ? ['web_search="disabled"'] : []),
    ];
    return {
      args: [
        ['exec', '--json', '--ephemeral', '--skip-git-repo-check', '--sandbox', ownSandbox(invocation)],
        ['--ignore-rules', ...overrides.flatMap((override) => ['-c', override])],
        option('-m', invocation.model),
        ['--output-schema', schemaFile, '-o', resultFile, '-'],
      ].flat(),
      env: provider.env,
      files: { [schemaFile]: resultSchema(invocation.role) },
      hosts: provider.hosts,
      read: (exit) => read(exit, resultFile),
    };
  },
};

function ownSandbox({ role, sandboxed }: AgentInvocation): string {
  // One sandbox cannot always be started inside another.
  if (sandboxed) return 'danger-full-access';
  return role === 'evaluator' ? 'read-only' : 'workspace-write';
}

async function read({ code, stdout, stderr }: Exit, resultFile: string): Promise<CliReport> {
  // Errors that it recovers from are events too, so only the last word counts.
  const last = stdout
    .split('\n')
    .flatMap((line) => Ending.safeParse(parseJson(line)).data ?? [])
    .at(-1);
  const [, status] =
    /^(?:unexpected status|exceeded retry limit, last status:) (\d{3})\b/.exec(last?.error ?? '') ?? [];
  return {
    answer: await readAnswer(resultFile),
    tokens: last?.tokens,
    error: last?.error ?? (code === 0 ? undefined : lastLines(stderr)),
    cause: causeOfStatus(Number(status)),
  };
}
