// What a step is for. One that only moves things over the network runs none of the project's tests.
import { anyOf } from '../../basics/regexps.ts';
import type { StepCommand } from './types.ts';

/** `fetch` brings tools, dependencies or results in, and `send` takes results out. */
export type Purpose = 'fetch' | 'send' | 'work';

const ACTION = /^Run ([\w.-]+\/[\w./-]+)@\S+$/;
const FETCHING_ACTION = /setup|install|checkout|cache|download|toolchain|login|auth|credentials|mise-|flutter-action/i;
const SENDING_ACTION = /upload|codecov|coveralls|deploy|publish|release|comment|labeler|attest/i;

const FETCHING_COMMAND = anyOf([
  /^(?:curl|wget|Invoke-WebRequest|iwr|rustup|sdkmanager|nvm|corepack|tlmgr|add-apt-repository)\b|^yarn(?: --\S+)*$/,
  /^(?:apt|apt-get|apk|dnf|yum|zypper|pacman|brew|choco|winget|snap|conda|mamba|micromamba|vcpkg|opam|luarocks)\b/,
  /^(?:npm|pnpm|yarn|bun|deno|pip3?|pipx|pipenv|poetry|pdm|uv(?: pip| python| tool)?|bundle|gem|composer|pod|cargo|go|conan|mise) (?:ci|i|install|binstall|add|sync|update|fetch|get)\b/,
  /^(?:go mod download|dotnet (?:tool )?restore|nuget restore|mix deps\.get|(?:dart|flutter) pub get|terraform init)/,
  /^(?:git (?:clone|fetch|submodule|lfs)|docker (?:compose )?(?:pull|login)|helm (?:repo|dep)|gh \w+ download)/,
  /\b(?:playwright|cypress) install\b/,
]);
const LAUNCHER = /^(?:(?:sudo(?: -\w+)?|\w+=\S*|python[\d.]* -m|timeout \S+|retry|if|then|do|until|!) +)+/;
/** Commands that stand around a download, and say nothing of what the step is for. */
const GLUE =
  /^(?:#|(?:set|cd|echo|export|mkdir|chmod|mv|cp|rm|ln|ls|tar|unzip|tee|source|sleep|for|done|fi|else|break|exit|true|sha\d+sum|dpkg)\b|(?:ba)?sh(?: -.*)?$|\w+=|$)|--version$/;

export function purposeOf(title: string | null, command: StepCommand | null): Purpose {
  if (title === null) return 'work';
  // What follows the job's own steps saves caches and logs out.
  if (!title.startsWith('Run ')) return 'send';
  const action = command ? undefined : ACTION.exec(title)?.[1];
  if (action) return FETCHING_ACTION.test(action) ? 'fetch' : SENDING_ACTION.test(action) ? 'send' : 'work';
  const commands = (command?.script ?? title.slice('Run '.length))
    .replaceAll('\\\n', ' ')
    .split(/[\n;|]|&&/)
    .map((part) => part.trim().replace(LAUNCHER, ''))
    .filter((part) => !GLUE.test(part));
  return commands.length > 0 && commands.every((part) => FETCHING_COMMAND.test(part)) ? 'fetch' : 'work';
}
