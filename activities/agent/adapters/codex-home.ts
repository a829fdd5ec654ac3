// What the user's own set-up of Codex means for a run: its provider, its login and its skills.
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { parse } from 'smol-toml';
import * as z from 'zod';
import type { Env } from '../environment.ts';
import { realPaths } from '../files.ts';
import { hostOfUrl } from '../network/rule.ts';
import { OptionalText } from '../result.ts';
import type { ProviderHome } from '../sandbox/policy.ts';
import { readUserFile } from './adapter.ts';

const MAX_SKILL_DEPTH = 6;

const Config = z.object({
  openai_base_url: OptionalText,
  chatgpt_base_url: OptionalText,
  model_provider: OptionalText,
  model_providers: z.record(z.string(), z.object({ base_url: OptionalText })).catch({}),
});

export function codexHome(env: Env): ProviderHome {
  return {
    folder: env['CODEX_HOME'] || join(env['HOME'] ?? '/', '.codex'),
    login: 'auth.json',
    settings: ['config.toml', 'AGENTS.md', 'hooks.json', 'packages', 'rules', 'skills'],
  };
}

/** Codex ignores OPENAI_API_KEY and OPENAI_BASE_URL, so they are translated where nothing of its own is set. */
export async function findProvider(
  env: Env,
  argv: string[],
): Promise<{ hosts: string[]; overrides: string[]; env: Record<string, string> }> {
  const { folder, login } = codexHome(env);
  const config = parseConfig(await readUserFile(join(folder, 'config.toml')));
  const configured = [
    config.model_providers[config.model_provider]?.base_url || config.openai_base_url,
    ...argv.map((word) => /base_url\s*=\s*["']?([^\s"',}]+)/.exec(word)?.[1] ?? ''),
  ].filter(Boolean);
  const fromEnv = configured.length === 0 && env['OPENAI_BASE_URL'];
  const hasLogin = (await readUserFile(join(folder, login))) !== '';
  const key = env['CODEX_API_KEY'] || (!hasLogin && env['OPENAI_API_KEY']);
  const api = configured.length > 0 ? configured : [fromEnv || 'https://api.openai.com'];
  const subscription = key ? [] : [config.chatgpt_base_url || 'https://chatgpt.com', 'https://auth.openai.com'];
  return {
    hosts: [...api, ...subscription].flatMap(hostOfUrl),
    overrides: fromEnv ? [`openai_base_url=${JSON.stringify(fromEnv)}`] : [],
    env: key ? { CODEX_API_KEY: key } : {},
  };
}

function parseConfig(text: string): z.infer<typeof Config> {
  try {
    return Config.parse(parse(text));
  } catch {
    // Codex will say what is wrong with it.
    return Config.parse({});
  }
}

/** The SKILL.md of each skill that the user has installed. */
export async function findSkills(env: Env): Promise<string[]> {
  const roots = [join(codexHome(env).folder, 'skills'), join(env['HOME'] ?? '/', '.agents', 'skills')];
  return realPaths((await Promise.all(roots.map((root) => skillsIn(root, MAX_SKILL_DEPTH)))).flat());
}

async function skillsIn(folder: string, depth: number): Promise<string[]> {
  const names = depth < 0 ? [] : await readdir(folder).catch((): string[] => []);
  const inner = names.filter((name) => !name.startsWith('.') && name !== 'node_modules');
  const deeper = await Promise.all(inner.map((name) => skillsIn(join(folder, name), depth - 1)));
  return [...(names.includes('SKILL.md') ? [join(folder, 'SKILL.md')] : []), ...deeper.flat()];
}
