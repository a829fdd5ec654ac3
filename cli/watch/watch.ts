import { withoutHostKeys } from '../../config/layers.ts';
import { loadConfig } from '../../config/load.ts';
import type { Environment } from '../../core/api/endpoints.ts';
import { messageOf } from '../../core/basics/errors.ts';
import { isGitHubError } from '../../core/api/github-error.ts';
import { pullRequestName, type PullRequestRef } from '../../core/model/refs.ts';
import { createGitHub, type GitHub } from '../../github/client.ts';
import { readHead } from '../../github/pull-request/lookup.ts';
import type { WatchOptions } from '../commands/watch.ts';
import { onInterruption } from '../terminal/interruption.ts';
import { note, warn } from '../terminal/output.ts';
import { whichPullRequest } from '../target/which-pull-request.ts';
import { findMine } from './mine.ts';
import { createPrinter, quietPrinter } from './printer.ts';
import { exitCodeOf, shepherd, type Errand } from './shepherd.ts';

const STAYS_OPEN = '\nThe question stays open. Answer it here or on the pull request, then run `watch` again.';

export async function watch(targets: string[], options: WatchOptions): Promise<number> {
  const { env } = process;
  const { format, readyDelay, untilAction = false } = options;
  if (untilAction && targets.length > 1) throw new Error('--until-action takes one pull request.');
  if (options.mine && targets.length > 0) throw new Error('--mine finds the pull requests itself, so name none.');
  const { settings, layer, warnings } = await loadConfig({ file: options.config, cwd: process.cwd(), env });
  warnings.forEach(warn);
  const github = createGitHub({ env, writeSpacingMs: 0 });
  const refs = options.mine
    ? await findMine(github, { cwd: process.cwd(), env }, format)
    : await confirmTargets(targets, env, github);
  if (refs.length === 0) return 0;

  const flags = readyDelay === undefined ? {} : { watch: { readyDelayMs: readyDelay } };
  const handoff = { settings: withoutHostKeys(layer), flags, callerFixes: untilAction };
  const printer = untilAction ? quietPrinter() : createPrinter(format, refs.length > 1);
  const errand: Errand = { env, settings, refs, handoff, printer };

  if (options.dryRun) return (await import('./dry-run.ts')).dryRun(errand, github, format);
  if (options.detach) return (await import('./detach.ts')).detach(errand, options);
  const [only] = refs;
  if (untilAction && only) return (await import('./until-action.ts')).untilAction(errand, only, format);
  return shepherd(errand, onInterruption(), async (states, access) => {
    for (const state of states) printer.ended(state);
    if (access.role === 'owner' && states.some(({ escalation }) => escalation)) note(STAYS_OPEN);
    return exitCodeOf(states);
  });
}

/** Bad credentials or a wrong number stop it here, before anything is started. An outage does not. */
async function confirmTargets(targets: string[], env: Environment, github: GitHub): Promise<PullRequestRef[]> {
  const refs = new Map<string, PullRequestRef>();
  for (const target of targets.length > 0 ? targets : [undefined]) {
    const asked = await whichPullRequest(target, env, github);
    const { ref } = await readHead(github.for(asked), asked).catch((error: unknown) => {
      if (!isGitHubError(error, 'transient', 'too-heavy', 'rate-limit')) throw error;
      warn(`${messageOf(error)} Handing ${pullRequestName(asked)} over all the same.`);
      return { ref: asked };
    });
    refs.set(pullRequestName(ref).toLowerCase(), ref);
  }
  return [...refs.values()];
}
