// The variables of set-up and steps. They are set inside the sandbox, because bubblewrap itself would obey LD_PRELOAD.
import { join } from 'node:path';
import { VENV_VARIABLE } from '../../core/ci/reproduce/setup.ts';
import { quote } from '../../core/ci/reproduce/shell.ts';
import type { LocalScript } from '../../core/ci/reproduce/types.ts';
import type { Env } from '../agent/environment.ts';

export interface Places {
  workdir: string;
  /** Kept between fixes. */
  cache: string;
  /** Lasts for one fix: Python's environment, and the programs that a workflow installs globally. */
  tools: string;
}

const TOOLCHAIN =
  /^(?:RUSTUP_(?:HOME|TOOLCHAIN)|PYENV_(?:ROOT|VERSION)|RBENV_ROOT|JAVA_HOME|GOROOT|VOLTA_HOME|(?:ASDF|MISE)_DATA_DIR)$/;
const REGISTRY =
  /^(?:npm_config_registry|(?:YARN|COREPACK_NPM)_REGISTRY|(?:PIP|UV)_INDEX_URL|UV_DEFAULT_INDEX|GO(?:PROXY|SUMDB|FLAGS))$/i;
const JVM_PROXY = ['http', 'https']
  .map((scheme) => `-D${scheme}.proxyHost=127.0.0.1 -D${scheme}.proxyPort=\${HTTP_PROXY##*:}`)
  .join(' ');

/** Where toolchains are, and those registries of `agent.env` whose address holds no login. */
export function machineVariables(env: Env, passedOn: readonly string[]): Record<string, string> {
  const isWanted = (name: string, value: string): boolean =>
    TOOLCHAIN.test(name) || (REGISTRY.test(name) && passedOn.includes(name) && !value.includes('@'));
  return Object.fromEntries(
    Object.entries(env).flatMap(([name, value]) => (value && isWanted(name, value) ? [[name, value]] : [])),
  );
}

/** Only these are writable, and not the folder around them, so that none can be replaced by a link. */
export const CACHE_PARTS = ['go', 'rust', 'java', 'ruby', 'npm', 'pnpm', 'yarn', 'python', 'xdg'];

/** By the part of the cache, for the languages whose dependencies stay there. The agent needs these too. */
export function dependencyVariables(cache: string): Record<string, Record<string, string>> {
  const java = join(cache, 'java');
  return {
    go: { GOMODCACHE: join(cache, 'go') },
    rust: { CARGO_HOME: join(cache, 'rust') },
    java: { MAVEN_OPTS: `-Dmaven.repo.local=${java}`, GRADLE_USER_HOME: java },
    ruby: { BUNDLE_PATH: join(cache, 'ruby') },
  };
}

export function standardVariables({ workdir, cache, tools }: Places, isOffline: boolean): Record<string, string> {
  const bin = join(tools, 'bin');
  return {
    ...Object.fromEntries(Object.values(dependencyVariables(cache)).flatMap((some) => Object.entries(some))),
    ...{
      CI: 'true',
      GITHUB_WORKSPACE: workdir,
      RUNNER_OS: 'Linux',
      RUNNER_TEMP: '/tmp',
      TMPDIR: '/tmp',
      NO_COLOR: '1',
    },
    ...{ GITHUB_ENV: join(tools, 'env'), GITHUB_PATH: join(tools, 'path') },
    ...{ GITHUB_OUTPUT: '/tmp/github-output', GITHUB_STEP_SUMMARY: '/tmp/github-summary' },
    ...{ XDG_CACHE_HOME: join(cache, 'xdg'), COREPACK_ENABLE_DOWNLOAD_PROMPT: '0' },
    ...{ npm_config_cache: join(cache, 'npm'), npm_config_prefix: tools, npm_config_store_dir: join(cache, 'pnpm') },
    ...{ npm_config_audit: 'false', npm_config_fund: 'false', npm_config_update_notifier: 'false' },
    ...{ pnpm_config_store_dir: join(cache, 'pnpm'), YARN_GLOBAL_FOLDER: join(cache, 'yarn') },
    ...{ [VENV_VARIABLE]: join(tools, 'venv'), PYTHONDONTWRITEBYTECODE: '1', PIP_DISABLE_PIP_VERSION_CHECK: '1' },
    ...{ POETRY_VIRTUALENVS_IN_PROJECT: 'true', UV_PYTHON_INSTALL_DIR: join(cache, 'python'), UV_LINK_MODE: 'copy' },
    ...{ UV_TOOL_DIR: join(tools, 'uv'), UV_TOOL_BIN_DIR: bin, PIPX_HOME: join(tools, 'pipx'), PIPX_BIN_DIR: bin },
    ...{ GOBIN: bin, CARGO_INSTALL_ROOT: tools },
    // Or they would ask a registry that they cannot reach about what they already have.
    ...(isOffline && { npm_config_offline: 'true', UV_OFFLINE: '1', CARGO_NET_OFFLINE: 'true', PIP_RETRIES: '0' }),
  };
}

interface Launcher {
  script: LocalScript;
  /** Holds the script's text. */
  file: string;
  env: Record<string, string>;
  maxFileBytes: number;
}

/** A shell script that starts `script` as a runner would, with what earlier steps put in GITHUB_ENV and GITHUB_PATH. */
export function launcherFor({ script, file, env, maxFileBytes }: Launcher): string {
  const exports = (variables: Record<string, string>): string[] =>
    Object.entries(variables).map(([name, value]) => `export ${name}=${quote(value)}`);
  return [
    'exec 2>&1',
    `ulimit -c 0; ulimit -f ${Math.floor(maxFileBytes / 512)} 2>/dev/null`,
    ...exports(env),
    `export MAVEN_OPTS="$MAVEN_OPTS ${JVM_PROXY} -Daether.connector.http.useSystemProperties=true" GRADLE_OPTS="${JVM_PROXY}"`,
    `cd -- ${quote(`./${script.folder}`)} || exit 127`,
    `PATH=$${VENV_VARIABLE}/bin:$GOBIN:$PATH:$PWD/node_modules/.bin:$GITHUB_WORKSPACE/node_modules/.bin:$PWD/.venv/bin`,
    'touch "$GITHUB_ENV" "$GITHUB_PATH"',
    'while IFS= read -r line; do case $line in [A-Za-z_]*=*) command export "$line";; esac; done < "$GITHUB_ENV"',
    'while IFS= read -r line; do PATH=$line:$PATH; done < "$GITHUB_PATH"',
    ...exports(script.env),
    `exec ${[...script.shell, file].map(quote).join(' ')}\n`,
  ].join('\n');
}
