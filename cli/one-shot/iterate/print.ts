import { plain } from '../../../core/basics/text.ts';
import { factLine, fenced, markdownHeading, paragraphs, sections, steps } from '../outline.ts';
import type { Context } from '../session.ts';
import { HEAD_SHA, shellLine } from '../shell.ts';
import type { Fix } from './fix.ts';
import type { IterateResult } from './result.ts';

const GO_ON = 'There is nothing for you to do. Look again later.';

export function printResult({ options, log }: Context, result: IterateResult): void {
  const json = JSON.stringify(result);
  log('result', json);
  process.stdout.write(`${options.format === 'json' ? json : plain(iterateText(result, options.verbose))}\n`);
}

function iterateText(result: IterateResult, verbose = false): string {
  const { pr, status, mergeStateStatus, mergeStatus, state, repo, baseBranch, headSha, reviewDecision } = result;
  const { copilotReviewInProgress, isDraft, shouldCancel, remainingSeconds, summary, checks, waitingForPerson } =
    result;
  const passed = checks.filter(({ conclusion }) => conclusion === 'SUCCESS');
  const failingChecks = checks.filter(({ conclusion }) => conclusion !== 'SUCCESS');
  const place = factLine({ status, mergeStateStatus, mergeStatus, state, repo, baseBranch, headSha, reviewDecision });
  const progress = factLine({
    ...summary,
    remainingSeconds,
    isDraft,
    isFork: result.isFork,
    copilotReviewInProgress,
    shouldCancel,
  });
  const passedChecks = verbose ? passed : { names: passed.map(({ name }) => name) };
  const { parts, instructions } = actionText(result);
  return paragraphs(
    `# PR #${pr} [${result.action.toUpperCase()}]${result.action === 'cancel' ? ` — ${result.reason}` : ''}`,
    `${place}\nsummary: ${progress}`,
    result.log,
    sections({ failingChecks, passedChecks, waitingForPerson }, markdownHeading),
    parts,
    steps(instructions, markdownHeading),
  );
}

function actionText(result: IterateResult): { parts: string[]; instructions: string[] } {
  switch (result.action) {
    case 'cooldown':
    case 'wait':
      return { parts: [], instructions: [GO_ON] };
    case 'mark_ready':
      return { parts: [factLine({ markedReady: result.markedReady })], instructions: [GO_ON] };
    case 'rerun_ci':
      return { parts: sections({ reran: result.reran }, markdownHeading), instructions: [GO_ON] };
    case 'cancel':
      return { parts: [], instructions: ['The work is over. End the loop, and tell the user why.'] };
    case 'rebase': {
      const { reason, shellScript } = result.rebase;
      const instructions = [
        "Run the script in the pull request's checkout. If it stops at a conflict, resolve that, then run its push.",
      ];
      return { parts: [reason === result.log ? '' : reason, fenced('sh', shellScript)], instructions };
    }
    case 'escalate': {
      const { triggers, suggestion, humanMessage, ...items } = result.escalate;
      const escalation = { triggers, suggestion: suggestion !== result.log && suggestion, humanMessage };
      const instructions = ['A person is needed. End the loop, and show the user the quoted message.'];
      return { parts: sections({ escalation, ...items }, markdownHeading), instructions };
    }
    case 'fix_code':
      return {
        parts: [
          ...sections({ fix: { mode: result.fix.mode, cancelled: result.cancelled } }, markdownHeading),
          ...fixText(result.fix),
        ],
        instructions: result.fix.instructions,
      };
  }
}

function fixText(fix: Fix): string[] {
  const command = (title: string, argv: string[]): string =>
    `${markdownHeading(title)}\n${fenced('sh', shellLine(argv))}`;
  if (fix.mode === 'commit-suggestions') {
    const threads = sections({ threads: fix.threads }, markdownHeading);
    return [...threads, command('Command', fix.commitSuggestionsCommand.argv)];
  }
  const { mode: _mode, instructions: _instructions, resolveCommand, checks, ...items } = fix;
  const { argv, hasMutations, requiresHeadSha } = resolveCommand;
  // Their details stand under "Failing checks".
  const checksToFix = checks.map(({ name, runId }) => ({ name, runId }));
  return [
    ...sections({ checksToFix, ...items }, markdownHeading),
    hasMutations ? command('Resolve command', [...argv, ...(requiresHeadSha ? ['--require-sha', HEAD_SHA] : [])]) : '',
  ];
}
