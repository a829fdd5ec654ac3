import { join } from 'node:path';
import { stateDir } from '../../config/environment.ts';
import { HOUR, SECOND } from '../../core/basics/duration.ts';
import type { AgentUsage } from '../../core/model/fix.ts';
import type { Flake } from '../../core/model/flakes.ts';
import type { RepoRef } from '../../core/model/refs.ts';
import type { FailureFacts } from '../../github/ci/actions.ts';
import { RecentFailures } from '../../github/ci/recent.ts';
import type { Habits } from '../../github/repository/habits.ts';
import { createPermissions } from '../../github/repository/permissions.ts';
import { createMemo } from '../../github/transport/memo.ts';
import {
  adoptSignal,
  configureSignal,
  flakesQuery,
  PULL_REQUEST_WORKFLOW,
  pullRequestStart,
  REPOSITORY_WORKFLOW,
  repositoryStart,
  repositoryWorkflowId,
  trackSignal,
  type Carried,
  type PullRequestInput,
  type Tracking,
} from '../../workflows/contract.ts';
import { createAgents } from '../agent/index.ts';
import type { ActivityContext } from '../context.ts';
import { createGit } from '../git/index.ts';
import { running } from '../running.ts';
import { announce, notify } from './effects/announce.ts';
import { createPullRequestReader, settingsFor } from './read.ts';
import { tellOfStall } from './tell-of-stall.ts';
import { Tickets } from './tickets.ts';
import { askBot } from './effects/ask-bot.ts';
import { addEmptyCommit, bringInBase, changeBase, pushOutbox } from './effects/branch.ts';
import { deliver } from './effects/deliver.ts';
import { diagnose } from './effects/diagnose.ts';
import { fix } from './effects/fix.ts';
import { look } from './look.ts';
import { perform, type Performer } from './perform.ts';
import { backToDraft, markAsReady, mergeHead } from './effects/ready.ts';
import { rerunChecks } from './effects/rerun.ts';
import { tidy } from './effects/tidy.ts';
import type { Brief, Look, LookRequest, Performed, PerformRequest, StallRequest } from './types.ts';

const FLAKES_TIMEOUT_MS = 5 * SECOND;

export interface PullRequestActivities {
  look(request: LookRequest): Promise<Look>;
  /** Any effect but a fix. */
  perform(request: PerformRequest): Promise<Performed>;
  fix: (request: PerformRequest) => Promise<Performed>;
  tellOfStall(request: StallRequest): Promise<Performed>;
  /** Takes back the open question, for a workflow that is about to end. */
  withdrawQuestion(brief: Brief): Promise<void>;
  track(repo: RepoRef, tracking: Tracking): Promise<void>;
  /** Moves the pull request to the workflow under its repository's new name. */
  handOver(input: PullRequestInput & { carried: Carried }): Promise<void>;
}

export function createPullRequestActivities(context: ActivityContext): PullRequestActivities {
  const { env, github, temporal, log, observer, taskQueue } = context;
  const permissions = createPermissions(github);
  const read = createPullRequestReader(context, permissions);
  const tickets = new Tickets();
  const git = createGit({ cacheDir: join(stateDir(env), 'checkouts'), env });
  const recentFailures = new RecentFailures<FailureFacts>();
  const recentHabits = createMemo<Habits>({ ttlMs: HOUR, maxEntries: 50 });
  const warnings = new Set<string>();

  function warnOnce(message: string): void {
    if (!warnings.has(message)) log.warn({ forUser: true }, message);
    warnings.add(message);
  }

  /** History only makes a rerun likelier, so a diagnosis does not wait for it. */
  async function knownFlakes(repo: RepoRef): Promise<Flake[]> {
    const handle = temporal.workflow.getHandle(repositoryWorkflowId(repo, taskQueue));
    return temporal.withDeadline(Date.now() + FLAKES_TIMEOUT_MS, () => handle.query(flakesQuery)).catch(() => []);
  }

  function actor(onUsage: (usage: AgentUsage) => void = () => {}): Performer {
    return async (given, effect) => {
      const step = { ...given, recentFailures, recentHabits };
      const { pr, settings } = step.situation;
      switch (effect.kind) {
        case 'diagnose':
          return diagnose(step, effect.checkIds, await knownFlakes(pr.ref));
        case 'rerun':
          return rerunChecks(step, effect.runs);
        case 'update-branch':
          return bringInBase(step, git, effect);
        case 'ask-bot':
          return askBot(step, effect.subjects);
        case 'change-base':
          return changeBase(step, effect.base);
        case 'empty-commit':
          return addEmptyCommit(step, git, effect.subjects);
        case 'fix': {
          // A hand-over may bring a key of its own.
          const signingKeys = [settings, context.settings].flatMap(({ commits }) => commits.signingKey ?? []);
          const agents = createAgents({
            settings: settings.agent,
            stateDir: stateDir(env),
            env,
            warn: warnOnce,
            signingKeys,
          });
          return fix(step, { git, agents, permissions, env, stateDir: stateDir(env), onUsage }, effect.work);
        }
        case 'push':
          return pushOutbox(step, git);
        case 'deliver':
          return deliver(step);
        case 'tidy':
          return tidy(step, effect);
        case 'mark-ready':
          return markAsReady(step);
        case 'back-to-draft':
          return backToDraft(step);
        case 'merge':
          return mergeHead(step, effect.method);
        case 'announce':
          return announce(step, effect.expiry);
        case 'notify':
          return notify(step, effect.key);
      }
    };
  }

  async function performIfDue(request: PerformRequest, act: Performer, signal: AbortSignal): Promise<Performed> {
    const assessment = tickets.redeem(request.ticket) ?? (await read(request, signal));
    return perform(context, assessment, request, act, signal);
  }

  return {
    look: (request) =>
      running(
        context,
        async (signal) => {
          const seen = await look(read, tickets, request, signal);
          if (request.wokenAt) observer?.reacted(Math.max(0, Date.now() - request.wokenAt));
          return seen;
        },
        () => ({ stallTimeoutMs: settingsFor(context.settings, request.handoff).iterate.stallTimeoutMs }),
      ),

    tellOfStall: (request) => running(context, (signal) => tellOfStall(context, request, signal)),

    perform: (request) => running(context, (signal) => performIfDue(request, actor(), signal)),

    async fix(request) {
      let usage: AgentUsage | undefined;
      const act = actor((soFar) => (usage = soFar));
      try {
        return await running(
          context,
          (signal) => performIfDue(request, act, signal),
          () => ({ usage }),
        );
      } finally {
        if (usage) observer?.agentRan(usage.runs, usage.costUsd);
      }
    },

    withdrawQuestion: (brief) =>
      running(context, async (signal) => {
        const { situation } = await read({ ...brief, memory: { ...brief.memory, stalls: {} } }, signal);
        await announce({ situation, client: github.for(brief.ref), signal });
      }),

    async track(repo, tracking) {
      const signal = { signal: trackSignal, signalArgs: [tracking] as [Tracking] };
      await temporal.workflow.signalWithStart(REPOSITORY_WORKFLOW, { ...repositoryStart(repo, taskQueue), ...signal });
    },

    async handOver(input) {
      const signal = { signal: adoptSignal, signalArgs: [input.carried] as [Carried] };
      const heir = await temporal.workflow.signalWithStart(PULL_REQUEST_WORKFLOW, {
        ...pullRequestStart(input, taskQueue),
        ...signal,
      });
      // A workflow that already runs ignores its input, and a `watch` may have come in between.
      if (input.handoff) await heir.signal(configureSignal, input.handoff);
    },
  };
}
