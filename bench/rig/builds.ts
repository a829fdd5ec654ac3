// Programs that some runs need beside this build. Each is made once, and kept until the next `npm ci`.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const FIRST_RELEASE = '5a0ad69';
const SERVER_VERSION = 'v1.32.0';

function built(name: string, build: (folder: string) => void): string {
  const folder = join(ROOT, 'node_modules/.cache/pr-shepherd', name);
  if (existsSync(folder)) return folder;
  console.error(`Building ${name}…`);
  const draft = `${folder}.part`;
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(draft, { recursive: true });
  build(draft);
  renameSync(draft, folder);
  return folder;
}

function run(cwd: string, program: string, args: string[], env = process.env): void {
  execFileSync(program, args, { cwd, env, stdio: ['ignore', 2, 2] });
}

/** Gives a folder with its `dist/`, `package.json` and `node_modules/`. */
export function buildFirstRelease(): string {
  return built(`release-${FIRST_RELEASE}`, (target) => {
    // Temporal's bundler compiles no TypeScript that lies under a node_modules.
    const folder = mkdtempSync(join(tmpdir(), 'pr-shepherd-release-'));
    try {
      run(ROOT, 'git', ['archive', '--output', join(folder, 'source.tar'), FIRST_RELEASE]);
      run(folder, 'tar', ['-xf', 'source.tar']);
      run(folder, 'npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']);
      run(folder, 'npm', ['run', '--silent', 'build']);
      cpSync(folder, target, { recursive: true, verbatimSymlinks: true });
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  });
}

/** Gives a folder with `server` and `sql`. It needs Go, and about 13 minutes of CPU time. */
export function buildTemporalServer(): string {
  return built(`temporal-server-${SERVER_VERSION}`, (GOBIN) => {
    const packages = ['server', 'tools/sql'].map((name) => `go.temporal.io/server/cmd/${name}@${SERVER_VERSION}`);
    run(GOBIN, 'go', ['install', ...packages], { ...process.env, GOBIN });
  });
}
