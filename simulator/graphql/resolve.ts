import { getNamedType, type GraphQLResolveInfo } from 'graphql';
import { notSimulated } from '../model/refusal.ts';
import type { Account } from '../model/types.ts';
import { type Listing, type PageArgs, paginate } from './connection.ts';
import type { Context, Fields } from './context.ts';
import { CheckRun, CheckSuite, StatusCheckRollup, StatusContext, Workflow, WorkflowRun } from './resolvers/checks.ts';
import {
  Issue,
  IssueComment,
  PullRequestReview,
  PullRequestReviewComment,
  PullRequestReviewThread,
} from './resolvers/conversation.ts';
import { Blob, Commit, GitActor, Tree } from './resolvers/git.ts';
import { Mutation } from './resolvers/mutations.ts';
import { HeadRefForcePushedEvent, PullRequest, RemovedFromMergeQueueEvent } from './resolvers/pull-request.ts';
import { Ref, Repository } from './resolvers/repository.ts';
import { Bot, Organization, Query, User } from './resolvers/root.ts';

const TYPES: Record<string, Fields<never>> = {
  Blob,
  Bot,
  CheckRun,
  CheckSuite,
  Commit,
  GitActor,
  HeadRefForcePushedEvent,
  Issue,
  IssueComment,
  Mutation,
  Organization,
  PullRequest,
  PullRequestReview,
  PullRequestReviewComment,
  PullRequestReviewThread,
  Query,
  Ref,
  RemovedFromMergeQueueEvent,
  Repository,
  StatusCheckRollup,
  StatusContext,
  Tree,
  User,
  Workflow,
  WorkflowRun,
};

const PAGING = ['first', 'last', 'after', 'before'];

export function isConnection(info: GraphQLResolveInfo): boolean {
  return getNamedType(info.returnType).name.endsWith('Connection');
}

/** Runs a resolver and notes which arguments it looks at, because one that it ignored would give a wrong answer. */
function callStrictly(resolver: (args: object) => unknown, args: object, info: GraphQLResolveInfo): unknown {
  const unread = new Set(
    info.fieldNodes[0]?.arguments?.map(({ name }) => name.value).filter((name) => !PAGING.includes(name)),
  );
  if (unread.size === 0) return resolver(args);
  const value = resolver(
    new Proxy(args, {
      get(target, name: string): unknown {
        unread.delete(name);
        return Reflect.get(target, name);
      },
    }),
  );
  if (unread.size > 0) throw notSimulated(`${info.parentType.name}.${info.fieldName}(${[...unread].join(', ')})`);
  return value;
}

/** A field is its line in the type's table, or else the source's property of that name. Lists are paged here. */
export function resolveField(
  source: Record<string, unknown>,
  args: PageArgs,
  context: Context,
  info: GraphQLResolveInfo,
): unknown {
  const { parentType, fieldName } = info;
  const resolver = TYPES[parentType.name]?.[fieldName];
  if (!resolver && !(fieldName in source)) throw notSimulated(`${parentType.name}.${fieldName}`);
  const value = callStrictly(
    (given) => (resolver ? resolver(source as never, given as never, context) : source[fieldName]),
    args,
    info,
  );
  if (typeof value !== 'object' || value === null) return value;
  if ((value as Partial<Account>).isDeleted) return null;
  return isConnection(info) ? paginate(value as Listing, args) : value;
}
