// Installs the published agent CLIs at their tested versions, and runs their tests where there is no network but loopback.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { ADAPTERS } from '../activities/agent/choice.ts';
import globalSetup from '../test/support/global-setup.ts';

const dependencies = {
  '@anthropic-ai/claude-code': ADAPTERS.claude.testedVersion,
  '@openai/codex': ADAPTERS.codex.testedVersion,
  '@google/gemini-cli': ADAPTERS.gemini.testedVersion,
};
const folder = resolve('node_modules/.cache/agent-clis', Object.values(dependencies).join('_'));
const stamp = join(folder, '.installed');

if (!existsSync(stamp)) {
  console.error('Installing the agent CLIs…');
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, dependencies }));
  const here = { cwd: folder, stdio: 'inherit' } as const;
  execFileSync(
    'npm',
    ['install', '--prefix', '.', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'],
    here,
  );
  // The one install script that is needed: it puts the program for this platform in place.
  execFileSync(process.execPath, ['node_modules/@anthropic-ai/claude-code/install.cjs'], here);
  writeFileSync(stamp, '');
}

// Temporal's binary is fetched while there is still a network.
await globalSetup();
const jest = ['npm', 'run', '--silent', 'jest', '--', ...process.argv.slice(2), '--testMatch=**/agent-clis/*.test.ts'];
const { status, error } = spawnSync('bwrap', ['--unshare-net', '--die-with-parent', '--dev-bind', '/', '/', ...jest], {
  env: { ...process.env, PR_SHEPHERD_TEST_AGENTS: join(folder, 'node_modules', '.bin') },
  stdio: 'inherit',
});
if (error) console.error(`These tests need Linux and bubblewrap: ${error.message}`);
process.exitCode = status ?? 1;
