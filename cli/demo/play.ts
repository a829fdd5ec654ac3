// The demo's two acts: a pull request that needs nobody, and one that asks a question.
import { setTimeout as pause } from 'node:timers/promises';
import { githubHost, type Environment } from '../../core/api/endpoints.ts';
import { DAY } from '../../core/basics/duration.ts';
import type { Settings } from '../../core/model/settings.ts';
import type { PullRequestState } from '../../core/model/state.ts';
import type { SimulatedPullRequest, SimulatedRepo } from '../../simulator/index.ts';
import type { TemporalAccess } from '../../worker/temporal/index.ts';
import type { Printer } from '../watch/printer.ts';
import { exitCodeOf, handOver } from '../watch/shepherd.ts';
import { openBrowser } from '../terminal/browser.ts';
import { GUIDANCE, openCart, openVoucher } from './story.ts';

const ANSWER_POLL_MS = 300;

interface Stage {
  env: Environment;
  settings: Settings;
  access: TemporalAccess;
  taskQueue: string;
  repo: SimulatedRepo;
  printer: Printer;
  say: (text: string) => void;
  /** The user answers the question, on the page. */
  inbox: boolean;
  signal: AbortSignal;
}

interface Act {
  workflowId: string;
  /** Prints the timeline until the pull request ends or asks. */
  settle(): Promise<PullRequestState[]>;
}

export async function play(stage: Stage): Promise<number> {
  const { repo, printer, say } = stage;
  say(
    '\nTwo drafts are handed over. The first is about to meet a lost runner, bad formatting,\na failing test and a review comment.\n',
  );
  const cart = openCart(repo);
  const opening = await begin(stage, cart);
  const act = await begin(stage, openVoucher(repo));
  const first = await opening.settle();
  for (const state of first) printer.ended(state);
  const [reply] = cart.threads()[0]?.comments().at(-1)?.body.split('\n') ?? [];
  const told = reply?.replace(/\[(\w+)\]\(.*?\)/, '$1');
  say(`On GitHub it is ${cart.isDraft ? 'still a draft' : 'no longer a draft'}, and the reviewer was told: ${told}`);

  say('\nMeanwhile, on the second draft, the agent cheats: it skips the test that fails.\n');
  let second = await act.settle();
  const question = second[0]?.escalation;
  if (question) {
    say(`\nThat is the morning's one question: ${question.details.map(({ text }) => text).join('; ')}.`);
    second = await (stage.inbox ? answerOnPage(stage, act) : answerByScript(stage, act));
  }
  for (const state of second) printer.ended(state);
  return exitCodeOf([...first, ...second]);
}

async function begin(
  { env, settings, access, taskQueue, printer, signal }: Stage,
  pr: SimulatedPullRequest,
): Promise<Act> {
  const { follow, toFollow } = await import('../watch/follow.ts');
  const ref = { host: githubHost(env), owner: 'acme', name: 'shop', number: pr.number };
  const following = { access, printer, since: Date.now(), signal };
  const handoff = { settings: {}, flags: {}, callerFixes: false };
  await handOver(access, { env, settings, refs: [ref], handoff, printer }, taskQueue);
  const followed = toFollow(ref);
  return { workflowId: followed.workflowId, settle: () => follow([followed], following) };
}

async function answerByScript({ access, say }: Stage, act: Act): Promise<PullRequestState[]> {
  const { sendAnswer } = await import('../instance/send-answer.ts');
  say('The demo answers it for you. With --inbox you would, on a page that shows the diff.\n');
  const answer = { decision: 'retry', message: GUIDANCE, by: 'The demo' } as const;
  await sendAnswer(access.client.workflow.getHandle(act.workflowId), answer);
  return act.settle();
}

async function answerOnPage({ env, settings, access, say, signal }: Stage, act: Act): Promise<PullRequestState[]> {
  const [{ serveInbox }, { createRoutes }] = await Promise.all([
    import('../inbox/server.ts'),
    import('../inbox/routes.ts'),
  ]);
  const server = await serveInbox(0);
  if (signal.aborted) server.close();
  signal.addEventListener('abort', () => server.close());
  server.answerWith(createRoutes({ access, env, settings, sinceMs: DAY }));
  say(`Approve the fix, or retry with a message such as "${GUIDANCE}"\nYour inbox: ${server.url}\n`);
  openBrowser(server.oneTimeUrl);
  for (;;) {
    const states = await act.settle();
    if (states.every(({ outcome }) => outcome)) return states;
    await pause(ANSWER_POLL_MS, undefined, { signal });
  }
}
