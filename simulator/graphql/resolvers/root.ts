import { found, Refusal } from '../../model/refusal.ts';
import { pullsOf, visibleRepo } from '../../model/repos.ts';
import type { Account } from '../../model/types.ts';
import { type Fields, findNode, unknownNode } from '../context.ts';
import { type PullFilter, selectPulls } from './repository.ts';

export const Query: Fields<unknown> = {
  viewer: (_root, _args, { viewer }) => viewer,
  rateLimit: (_root, _args, { rateLimit }) => rateLimit,
  node: (_root, { id }: { id: string }, context) => found(findNode(context, id), unknownNode(id)),
  nodes: (_root, { ids }: { ids: string[] }, context) => {
    if (ids.length > 100)
      throw new Refusal('UNPROCESSABLE', `You may not provide more than 100 node ids; you provided ${ids.length}.`);
    return ids.map((id) => findNode(context, id) ?? new Refusal('NOT_FOUND', unknownNode(id)));
  },
  repository: (_root, { owner, name }: { owner: string; name: string }, { world, viewer }) =>
    found(
      visibleRepo(world, `${owner}/${name}`, viewer),
      `Could not resolve to a Repository with the name '${owner}/${name}'.`,
    ),
};

export const Organization: Fields<Account> = {
  url: ({ login }, _args, { world }) => `${world.url}/${login}`,
};

export const User: Fields<Account> = {
  ...Organization,
  pullRequests: (author, filter: PullFilter, { world, viewer }) => {
    const repos = [...new Set(world.repos.values())].filter((repo) => visibleRepo(world, repo.nameWithOwner, viewer));
    const own = repos.flatMap(pullsOf).filter((pull) => pull.author === author);
    return selectPulls(own, filter);
  },
};

/** An App's `viewer` is typed as a User, so only there does its login keep the suffix. */
export const Bot: Fields<Account> = {
  ...Organization,
  login: ({ login }) => login.replace('[bot]', ''),
};
