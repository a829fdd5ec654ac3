// The only place that starts git. What git may do is settled here, whatever the machine or the checkout says.
import { spawn } from 'node:child_process';
import { delimiter, isAbsolute } from 'node:path';
import { codeOf, messageOf } from '../../core/basics/errors.ts';
import { oneLine } from '../../core/basics/text.ts';
import type { GitOptions } from './types.ts';

export interface GitPlace {
  gitDir: string;
  workdir: string;
  env: GitOptions['env'];
  signal: AbortSignal;
}

export interface RunOptions {
  input?: string | Buffer;
  env?: Record<string, string>;
  /** Travels in the environment, so that no process listing shows it. */
  config?: Record<string, string>;
  /** Exit codes that are an answer rather than a failure. */
  allow?: number[];
  /** Kept out of error messages. */
  hide?: string[];
}

export interface Output {
  code: number;
  stdout: Buffer;
  stderr: string;
}

export class GitError extends Error {
  override name = 'GitError';
  readonly stderr: string;

  constructor(command: string, stderr: string) {
    super(`git ${command} failed: ${oneLine(stderr, 600)}`);
    this.stderr = stderr;
  }
}

export class TooMuchOutput extends Error {}

const TIMEOUT_MINUTES = 30;
const MAX_OUTPUT_BYTES = 128 * 1024 * 1024;
const MAX_STDERR_LENGTH = 16_000;

const PASSED_ON = /^(?:(?:https?|all|no)_proxy|GIT_(?:PROXY_)?SSL_CA(?:INFO|PATH)|GIT_HTTP_LOW_SPEED_TIME)$/i;

const CONFIG = {
  'core.hooksPath': '/dev/null',
  'core.fsmonitor': 'false',
  'core.quotePath': 'false',
  'core.logAllRefUpdates': 'false',
  'commit.cleanup': 'verbatim',
  'gpg.format': 'ssh',
  'merge.conflictStyle': 'diff3',
  'maintenance.auto': 'false',
  'gc.auto': '0',
};

function environment({ env, gitDir, workdir }: GitPlace, options: RunOptions): NodeJS.ProcessEnv {
  const config = Object.entries({ ...CONFIG, ...options.config });
  return {
    GIT_SSL_CAINFO: env['SSL_CERT_FILE'] ?? env['CURL_CA_BUNDLE'],
    GIT_SSL_CAPATH: env['SSL_CERT_DIR'],
    ...Object.fromEntries(Object.entries(env).filter(([name]) => PASSED_ON.test(name))),
    // A relative entry would find programs in the checkout.
    PATH: env['PATH']?.split(delimiter).filter(isAbsolute).join(delimiter) || '/usr/bin:/bin',
    HOME: gitDir,
    LC_ALL: 'C',
    GIT_DIR: gitDir,
    GIT_WORK_TREE: workdir,
    GIT_CONFIG_NOSYSTEM: '1',
    GIT_CONFIG_GLOBAL: '/dev/null',
    GIT_ATTR_NOSYSTEM: '1',
    GIT_LITERAL_PATHSPECS: '1',
    GIT_TERMINAL_PROMPT: '0',
    GIT_ALLOW_PROTOCOL: 'none',
    GIT_CONFIG_COUNT: String(config.length),
    ...Object.fromEntries(
      config.flatMap(([key, value], index) => [
        [`GIT_CONFIG_KEY_${index}`, key],
        [`GIT_CONFIG_VALUE_${index}`, value],
      ]),
    ),
    ...options.env,
  };
}

export async function runGit(place: GitPlace, args: string[], options: RunOptions = {}): Promise<Output> {
  place.signal.throwIfAborted();
  const command = args[0] ?? '';
  // Its own process group, so that one signal also ends the helpers that it starts.
  const child = spawn('git', args, { cwd: place.workdir, env: environment(place, options), detached: true });
  const stopped = new AbortController();
  const stop = (reason: unknown): void => {
    stopped.abort(reason);
    try {
      if (child.pid) process.kill(-child.pid, 'SIGKILL');
    } catch {
      // It has just ended by itself.
    }
  };
  const abort = (): void => stop(place.signal.reason);
  place.signal.addEventListener('abort', abort);
  const timer = setTimeout(
    () => stop(new Error(`git ${command} did not end within ${TIMEOUT_MINUTES} minutes.`)),
    TIMEOUT_MINUTES * 60_000,
  );

  const chunks: Buffer[] = [];
  let bytes = 0;
  let stderr = '';
  child.stdout.on('data', (chunk: Buffer) => {
    bytes += chunk.length;
    if (bytes > MAX_OUTPUT_BYTES) stop(new TooMuchOutput(`git ${command} printed more than 128 MB.`));
    else chunks.push(chunk);
  });
  child.stderr.setEncoding('utf8').on('data', (text: string) => (stderr = (stderr + text).slice(-MAX_STDERR_LENGTH)));
  // A git that fails early stops reading, and its exit code says why.
  child.stdin.on('error', () => {}).end(options.input);

  const code = await new Promise<number | null>((resolve, reject) => {
    child.on('close', resolve).on('error', (error) => {
      const missing = codeOf(error) === 'ENOENT';
      reject(new Error(`Could not start git: ${missing ? 'install it and put it on the PATH.' : messageOf(error)}`));
    });
  }).finally(() => {
    clearTimeout(timer);
    place.signal.removeEventListener('abort', abort);
  });

  stopped.signal.throwIfAborted();
  for (const secret of options.hide ?? []) if (secret) stderr = stderr.replaceAll(secret, '[redacted]');
  if (code === null || (code !== 0 && !options.allow?.includes(code))) throw new GitError(command, stderr);
  return { code, stdout: Buffer.concat(chunks), stderr };
}
