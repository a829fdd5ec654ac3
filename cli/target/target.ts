// Turns what the user typed, or the checkout they stand in, into a repository or a pull request.
import type { Environment } from '../../core/api/endpoints.ts';
import type { PullRequestRef, RepoRef } from '../../core/model/refs.ts';
import { oneLine } from '../../core/basics/text.ts';
import { acceptsAnyHost, type Address, isOnOurHost, parseAddress, repoOf, wrongHost } from './address.ts';
import { type HeadBranch, publishedAs } from './branch.ts';
import { currentBranch, type Surroundings, readGitConfig } from './checkout.ts';
import { baseRemote } from './remotes.ts';

export type Target = { ref: PullRequestRef } | { repo: RepoRef; branch: HeadBranch };

/** GraphQL's integers have 32 bits. */
const MAX_NUMBER = 2 ** 31 - 1;

/** `owner/repo` or a URL; omitted, it is the repository that the checkout's pull requests go to. */
export async function resolveRepository(argument: string | undefined, place: Surroundings): Promise<RepoRef> {
  if (argument === undefined) return (await baseRemote(await readGitConfig(place), place)).repo;
  const text = argument.trim();
  const segments = parseLink(text, place.env)?.segments.slice(0, 2) ?? text.replace(/\/$/, '').split('/');
  const repo = repoOf(segments, place.env);
  if (!repo) throw new Error(`${quote(text)} is not a repository. Give owner/repo or its URL.`);
  return repo;
}

/** `42`, `#42`, `owner/repo#42` or the URL of a pull request or issue; omitted, it is the current branch. */
export async function parseTarget(argument: string | undefined, place: Surroundings): Promise<Target> {
  if (argument === undefined) return currentTarget(place);
  return { ref: await parseRef(argument, place, () => resolveRepository(undefined, place)) };
}

/** Asks git once, however many bare numbers there are. */
export function parseRefs(targets: readonly string[], place: Surroundings): Promise<PullRequestRef[]> {
  let own: Promise<RepoRef> | undefined;
  const ownRepository = (): Promise<RepoRef> => (own ??= resolveRepository(undefined, place));
  return Promise.all(targets.map((argument) => parseRef(argument, place, ownRepository)));
}

async function parseRef(
  argument: string,
  place: Surroundings,
  ownRepository: () => Promise<RepoRef>,
): Promise<PullRequestRef> {
  const text = argument.trim();
  const digits = /^#?(\d+)$/.exec(text)?.[1];
  if (digits) {
    const number = numberOf(digits);
    return { ...(await ownRepository()), number };
  }
  const path = parseLink(text, place.env)?.segments.join('/');
  const [, name, number] =
    (path === undefined
      ? /^([^#]+)#(\d+)$/.exec(text)
      : /([^/]+\/[^/]+)\/(?:pull|issues)\/(\d+)(?:[/.]|$)/.exec(path)) ?? [];
  const repo = name && repoOf([name], place.env);
  if (!repo || !number) {
    throw new Error(`${quote(text)} is not a pull request or issue. Give 42, '#42', owner/repo#42 or its URL.`);
  }
  return { ...repo, number: numberOf(number) };
}

async function currentTarget(place: Surroundings): Promise<Target> {
  const config = await readGitConfig(place);
  const base = await baseRemote(config, place);
  const local = await currentBranch(place);
  if (local === null) {
    throw new Error(
      'HEAD is detached, so there is no current branch. Switch to a branch, or give the number of the PR.',
    );
  }
  const head = await publishedAs(local, { config, base, place });
  return 'pull' in head ? { ref: { ...head.repo, number: numberOf(head.pull) } } : { repo: base.repo, branch: head };
}

/** Null when the text is not a link. An owner's name has no dot, so `github.com/…` needs no scheme. */
function parseLink(text: string, env: Environment): Address | null {
  const address = parseAddress(/^[\w-]+(\.[\w-]+)+(:\d+)?\//.test(text) ? `https://${text}` : text);
  if (!address.hostname || address.segments.length < 2) return null;
  if (!isOnOurHost(address, env) && !acceptsAnyHost(env)) throw wrongHost('That URL', address, env);
  return address;
}

function numberOf(digits: string): number {
  const number = Number(digits);
  if (number >= 1 && number <= MAX_NUMBER) return number;
  throw new Error(`${quote(digits)} is not the number of a pull request or issue: those run from 1 to ${MAX_NUMBER}.`);
}

/** Leaves out the credentials that a pasted URL may hold. */
function quote(text: string): string {
  return `"${oneLine(text.replace(/\/\/[^/]*@/, '//'), 120)}"`;
}
