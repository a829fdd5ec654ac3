import { type Environment, githubHost, variable } from '../../core/api/endpoints.ts';
import { repoName, type RepoRef } from '../../core/model/refs.ts';
import { oneLine } from '../../core/basics/text.ts';

/** A repository that the user has named and confirmed. Without one, the built-in simulator is used. */
export interface Target extends RepoRef {
  /** Where GitHub can reach this machine, and the loopback port at which that arrives. */
  webhook?: { url: string; port: number };
}

export interface TargetFlags {
  org?: string;
  repo?: string;
  confirm?: string;
  webhookUrl?: string;
  webhookPort: number;
}

/** Confirmation has no variable, so nothing that lies in the environment can choose a real repository by itself. */
export function chooseTarget(flags: TargetFlags, env: Environment): Target | undefined {
  if ([flags.org, flags.repo, flags.confirm].every((flag) => flag === undefined)) {
    if (flags.webhookUrl === undefined) return undefined;
    throw new Error('--webhook-url is for a real repository. The simulator needs none.');
  }
  const repo = { host: githubHost(env), ...nameFrom(flags, env) };
  const name = repoName(repo);
  if (flags.confirm?.toLowerCase() !== name.toLowerCase()) {
    const effects = 'opens issues, merges pull requests and runs workflows';
    const mend = `If that is a test repository, add --confirm ${name}`;
    throw new Error(`Nothing was sent. This tool ${effects} in ${name} on ${repo.host}. ${mend}`);
  }
  if (flags.webhookUrl === undefined) return repo;
  if (!/^https?:\/\//i.test(flags.webhookUrl) || !URL.canParse(flags.webhookUrl)) {
    throw new Error('--webhook-url must be an http or https address, such as https://tunnel.example.com.');
  }
  return { ...repo, webhook: { url: flags.webhookUrl, port: flags.webhookPort } };
}

function nameFrom(flags: TargetFlags, env: Environment): Pick<RepoRef, 'owner' | 'name'> {
  const org = flags.org ?? variable(env, 'GITHUB_ORG');
  const repo = flags.repo ?? variable(env, 'GITHUB_REPO');
  const full = repo?.includes('/') ? repo : org && repo && `${org}/${repo}`;
  if (!full) throw new Error('Name the repository with --repo OWNER/NAME, or with GITHUB_ORG and GITHUB_REPO.');
  const [, owner, name] = /^([\w-]+)\/(?!\.+$)([\w.-]+)$/.exec(full) ?? [];
  if (!owner || !name) throw new Error(`"${oneLine(full)}" is not a repository's name. Write it as OWNER/NAME.`);
  return { owner, name };
}
