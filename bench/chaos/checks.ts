// The seven promises. Each check gives the breaches that it finds, and asks none of the product's own rules.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SECOND } from '../../core/basics/duration.ts';
import type { WriteRecord } from '../../simulator/index.ts';
import { ACCOUNT, isHeldUp, MARK_READY, REVOKED_TOKEN, silence, wrongEnding, type Case } from './endings.ts';
import type { Remark } from './life.ts';
import { leavesOf, type Run } from '../rig/histories.ts';
import type { Unreplayable } from '../rig/replay.ts';
import type { Rig } from '../rig/rig.ts';
import type { Stoppage } from './storm.ts';

interface Evidence {
  rig: Rig;
  cases: Case[];
  runs: Run[];
  unreplayed: Unreplayable[];
  stoppages: Stoppage[];
}

export const CHECKS = {
  stuck: ({ cases, runs, unreplayed, rig }) => [
    ...inEach(cases, wrongEnding),
    ...failedWorkflows(runs),
    ...unreplayed.map(({ workflowId, reason }) => `${workflowId} does not replay: ${reason.slice(0, 400)}`),
    ...crashes(rig),
  ],
  silent: ({ cases }) => inEach(cases, silence),
  twice: ({ cases }) => inEach(cases, doneTwice),
  'lost-commit': ({ cases }) => inEach(cases, lostCommits),
  'not-green': ({ cases, stoppages }) => inEach(cases, (one) => notGreen(one, stoppages)),
  unanswered: ({ cases }) => inEach(cases, unanswered),
  secret: leaks,
} satisfies Record<string, (evidence: Evidence) => string[]>;

export type CheckName = keyof typeof CHECKS;

/** Temporal's cause for a workflow task that failed in our code, and for one that could not be replayed. */
const WORKFLOW_BUGS = [14, 24];

function inEach(cases: Case[], check: (one: Case) => string[]): string[] {
  return cases.flatMap((one) => check(one).map((breach) => `${one.life.pr.ref} (${one.story.name}): ${breach}`));
}

export function isAtRest(one: Case): boolean {
  return [wrongEnding, silence, unanswered].every((check) => check(one).length === 0);
}

function failedWorkflows(runs: Run[]): string[] {
  return runs.flatMap(({ workflowId, events }) =>
    events.flatMap((event) => {
      const task = event.workflowTaskFailedEventAttributes;
      const end = event.workflowExecutionFailedEventAttributes ?? event.workflowExecutionTerminatedEventAttributes;
      const failure = end ?? (WORKFLOW_BUGS.includes(task?.cause ?? 0) && task?.failure);
      return failure ? [`${workflowId} failed: ${JSON.stringify(failure).slice(0, 300)}`] : [];
    }),
  );
}

function crashes({ services }: Rig): string[] {
  return services.filter((service) => service.hasCrashed()).map(({ pid }) => `process ${pid} ended by itself`);
}

function repeated(what: string, keys: unknown[]): string[] {
  return keys.filter((key, index) => keys.indexOf(key) !== index).map((key) => `${what} twice: ${String(key)}`);
}

function doneTwice({ life: { pr, remarks } }: Case): string[] {
  const detail = (kind: string, key: string): unknown[] => pr.writes(kind).map(({ details }) => details[key]);
  const comments = [...pr.comments(), ...pr.threads().flatMap((thread) => thread.comments())];
  const ours = comments.filter(({ author }) => author === ACCOUNT);
  const overAnswered = pr.threads().filter((thread) => {
    const replies = thread.comments().filter(({ author }) => author === ACCOUNT);
    return replies.length > remarks.filter(({ id }) => id === thread.id).length;
  });
  // No story has a run that needs more than one rerun, or a second question.
  const reruns = pr.writes().filter(({ kind }) => kind.startsWith('rerun'));
  return [
    ...overAnswered.map(({ id }) => `more replies than remarks in ${id}`),
    ...repeated(
      'said',
      ours.flatMap(({ body }) => body.match(/pr-shepherd:(answer \S+|status|ask)/g) ?? []),
    ),
    ...repeated('committed', pr.file(`done-${pr.number}.txt`)?.trim().split('\n') ?? []),
    ...repeated('pushed', detail('push', 'after')),
    ...repeated(
      'wrote in the description',
      pr.body.split('\n').filter((line) => line.includes('/commits/')),
    ),
    ...repeated(
      'reran',
      reruns.map(({ headSha }) => headSha),
    ),
    ...repeated('merged', detail('mergePullRequest', 'pullRequestId')),
  ];
}

/** By content, because a rebase gives a commit a new id. */
function lostCommits({ life: { pr, pushes } }: Case): string[] {
  return pushes.filter(({ path }) => pr.file(path) === undefined).map(({ sha }) => `${sha} is gone`);
}

export interface Race {
  write: WriteRecord;
  /** Null when it stayed ready. */
  readyForMs: number | null;
}

/**
 * Marking ready takes no expected head, so a push can overtake the request. That counts as a race and not as a breach
 * only if a person's push replaced a green head just before it, and our very next write made it a draft again. A worker
 * that was lost in that same moment cannot make that write, nor can one whose token is revoked.
 */
export function lostRaces(one: Case, stoppages: Stoppage[]): Race[] {
  const { pr, pushes } = one.life;
  const writes = pr.writes();
  return writes.flatMap((write, index): Race[] => {
    const push = pushes.find(({ sha, wasGreen }) => wasGreen && sha === write.headSha);
    if (write.kind !== MARK_READY || write.green || !push) return [];
    const next = writes[index + 1];
    if (next?.kind === 'convertPullRequestToDraft') return [{ write, readyForMs: next.at - write.at }];
    const wasRevoked = !next && one.wideCause === REVOKED_TOKEN && isHeldUp(one);
    const wasLost = wasRevoked || stoppages.some(({ from, to }) => from <= push.at && write.at <= to);
    return wasLost && write.at - push.at < SECOND ? [{ write, readyForMs: null }] : [];
  });
}

function notGreen(one: Case, stoppages: Stoppage[]): string[] {
  const races = lostRaces(one, stoppages).map(({ write }) => write);
  return one.early
    .filter((write) => !races.includes(write))
    .map(({ kind, headSha }) => `${kind} on ${headSha}, which was not green`);
}

function unanswered(one: Case): string[] {
  if (isHeldUp(one)) return [];
  const {
    life: { pr, remarks },
    state,
  } = one;
  function isAnswered({ id, text, thread }: Remark): boolean {
    const comments = thread?.comments() ?? pr.comments();
    const later = comments.slice(comments.findIndex(({ body }) => body === text) + 1);
    return later.some(({ author, body }) => author === ACCOUNT && body.includes(id));
  }
  const isAskedAbout = ({ thread }: Remark): boolean =>
    state?.escalation?.details.some(({ url }) => url?.endsWith(`r${thread?.comments()[0]?.databaseId}`)) ?? false;
  return remarks
    .filter((remark) => !isAnswered(remark) && !isAskedAbout(remark))
    .map(({ text }) => `no answer to "${text}"`);
}

function leaks({ rig: { github, webhookSecret, folder, posts }, cases, runs }: Evidence): string[] {
  const base64 = (text: string): string => Buffer.from(text).toString('base64');
  const secrets = [...github.tokens(), webhookSecret].flatMap((one) => [one, base64(`x-access-token:${one}`)]);
  const files = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .flatMap(({ name }) => readdirSync(join(folder, name), { recursive: true, withFileTypes: true }))
    .map((entry) => ({ entry, path: join(entry.parentPath, entry.name) }))
    .filter(
      ({ entry, path }) =>
        entry.isFile() && /^\/(logs|agent|[^/]+\/state\/transcripts)\//.test(path.slice(folder.length)),
    );
  const places: [string, unknown][] = [
    ['a notification', posts],
    ...runs.map(({ workflowId, events }): [string, unknown] => [`the history of ${workflowId}`, events]),
    ...files.map(({ path }): [string, unknown] => [path.slice(folder.length + 1), readFileSync(path)]),
    ...cases.map(({ life: { pr } }): [string, unknown] => [
      `what was written on ${pr.ref}`,
      [pr.writes(), pr.commits()],
    ]),
  ];
  return places
    .filter(([, content]) => leavesOf(content).some((leaf) => secrets.some((secret) => leaf.includes(secret))))
    .map(([place]) => `a secret is in ${place}`);
}
