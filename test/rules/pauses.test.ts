import { describe, expect, it } from '@jest/globals';
import { MINUTE, SECOND } from '../../core/basics/duration.ts';
import { afterOwnCommit } from '../../core/remember/after-effect.ts';
import { workflow, workflowsOf } from '../ci/support.ts';
import { check, comment, HEAD, life, NEXT_HEAD, PUSHED, review, START, suite, thread } from './fixture.ts';
import type { Changes } from './fixture.ts';

const USUAL = { settings: { agent: { debounceMs: 20 * SECOND } } };
const REQUIRED = { protection: { requiredChecks: ['test'] } };
const FAILED = check('test', 'FAILURE');
const OUTSIDE = check('ci/outside', 'SUCCESS', { run: null, databaseId: null });
/** Its head is taken to have been pushed at START. */
const NEW = { updatedAt: START - 999 };

describe('the cooldown', () => {
  const endOf = (changes: Changes, setup = {}) => {
    const { action, wakeAt } = life({ ...NEW, ...changes }, setup).look();
    return action === 'cooldown' ? (wakeAt - START) / SECOND : 0;
  };

  it.each<[string, Changes, number]>([
    ['all that has shown is over, and has failed', { checks: [FAILED] }, 0],
    ['the required check has passed, and a stranger may yet show', REQUIRED, 10],
    ['nothing says what to expect', {}, 30],
    ['a check runs', { ...REQUIRED, checks: [FAILED, check('lint', 'IN_PROGRESS')] }, 30],
    ['a required check is missing', { protection: { requiredChecks: ['test', 'lint'] } }, 30],
    ['an app has an open suite', { ...REQUIRED, suites: [{ ...suite('QUEUED', null), createdAt: START }] }, 30],
    ['the base has a status that the head lacks', { ...REQUIRED, base: { statusCount: 1 } }, 30],
    ['the head has it too', { ...REQUIRED, base: { statusCount: 1 }, checks: [check('test'), OUTSIDE] }, 10],
  ])('of the first head, when %s', (_when, changes, seconds) => expect(endOf(changes)).toBe(seconds));

  it('lasts while a workflow that is predicted has no run', async () => {
    expect(endOf({ workflows: await workflowsOf(workflow('CI')) })).toBe(10);
    expect(endOf({ workflows: await workflowsOf({ ...workflow('CI'), ...workflow('Lint') }) })).toBe(30);
  });

  it('is kept in full for a caller, a named review bot, and a length that somebody chose', () => {
    expect(endOf({ checks: [FAILED] }, { fixer: 'caller' })).toBe(30);
    expect(endOf(REQUIRED, { settings: { review: { reviewers: ['our-bot'] } } })).toBe(30);
    expect(endOf({ checks: [FAILED] }, { settings: { iterate: { cooldownMs: 90 * SECOND } } })).toBe(90);
  });

  it('of a later head ends when all have reported that did on an earlier one', () => {
    const pr = life({ checks: [check('test'), OUTSIDE] });
    pr.look();
    expect(pr.look({ ...PUSHED, checks: [check('test')] }).action).toBe('cooldown');
    expect(pr.look({ checks: [check('test'), OUTSIDE] }, SECOND).action).toBe('mark_ready');
  });

  it('of a later head lasts until a bot that reviewed an earlier one has done so again', () => {
    const earlier = review('APPROVED', '', 'coderabbitai[bot]');
    const pr = life({ reviews: [earlier] });
    pr.look();
    expect(pr.look(PUSHED).action).toBe('cooldown');
    expect(pr.look({ reviews: [{ ...earlier, commitSha: NEXT_HEAD }] }, SECOND).action).toBe('mark_ready');
  });
});

describe('the debounce', () => {
  const remark = (id: string, at: number) =>
    thread([comment('Rename this.', 'reviewer', { id, createdAt: at })], { id });
  const waitOf = (changes: Changes, setup = USUAL) => {
    const { effect, wakeAt } = life(changes, setup).look();
    return effect?.kind === 'fix' ? 0 : (wakeAt - START) / SECOND;
  };

  it.each<[string, Changes, number]>([
    ['CI is over', { checks: [FAILED] }, 0],
    ['a check runs', { checks: [FAILED, check('lint', 'IN_PROGRESS')] }, 20],
    ['a required check is missing', { checks: [FAILED], protection: { requiredChecks: ['lint'] } }, 20],
    ['a reviewer is at work', { checks: [FAILED], requestedReviewers: ['copilot'] }, 20],
    ['a remark is old', { threads: [remark('a', START - MINUTE)] }, 0],
    ['one remark is new', { threads: [remark('a', START - MINUTE), remark('b', START)] }, 10],
    ['remarks came together', { threads: [remark('a', START), remark('b', START)] }, 10],
    ['remarks follow each other', { threads: [remark('a', START - 9 * SECOND), remark('b', START)] }, 20],
    ["GitHub's clock is ahead", { threads: [remark('a', START + MINUTE)] }, 10],
  ])('when %s', (_when, changes, seconds) => expect(waitOf(changes)).toBe(seconds));

  it('is kept in full at a length that somebody chose', () => {
    expect(waitOf({ checks: [FAILED] }, { settings: { agent: { debounceMs: MINUTE } } })).toBe(60);
  });

  it('gives a burst one run', () => {
    const pr = life({}, USUAL);
    const threads = [];
    for (const gap of [0, 9, 19, 19]) {
      expect(pr.look({}, gap * SECOND).effect?.kind).not.toBe('fix');
      threads.push(remark(`after-${threads.length}`, pr.now));
      expect(pr.look({ threads: [...threads] }).action).toBe('wait');
    }
    expect(pr.look({}, 20 * SECOND).effect).toMatchObject({ kind: 'fix', work: { feedback: [{}, {}, {}, {}] } });
  });
});

describe('a base that must be current', () => {
  const BEHIND: Changes = { isDraft: false, mergeStateStatus: 'BEHIND', protection: { mayRequireUpToDate: true } };
  const MERGING = { settings: { actions: { autoMerge: 'squash' as const } } };

  it.each<Changes>([
    { reviewDecision: 'REVIEW_REQUIRED' },
    { protection: { mayRequireUpToDate: true, requiredApprovals: 1 } },
  ])('is not brought in while a review is missing: %j', (missing) => {
    expect(life({ ...BEHIND, ...missing }).look()).toMatchObject({ action: 'wait', ready: true });
    expect(life({ ...BEHIND, ...missing, isDraft: true }).look().action).toBe('mark_ready');
  });

  function approvedAndUpdated() {
    const pr = life({ ...BEHIND, reviewDecision: 'REVIEW_REQUIRED' }, MERGING);
    pr.look();
    expect(pr.look({}, 60 * MINUTE).effect).toBeUndefined();
    expect(pr.look({ reviewDecision: 'APPROVED' }).effect?.kind).toBe('update-branch');
    pr.memory = afterOwnCommit(pr.memory, HEAD, NEXT_HEAD);
    expect(
      pr.look({ ...PUSHED, mergeStateStatus: 'BLOCKED', checks: [check('test', 'IN_PROGRESS')] }).ready,
    ).toBeFalsy();
    return pr;
  }
  const GREEN = { mergeStateStatus: 'CLEAN', checks: [check('test')] };

  it('is brought in at the approval, and then merged with no second ready delay', () => {
    expect(approvedAndUpdated().look(GREEN, MINUTE).effect?.kind).toBe('merge');
  });

  it('starts the ready delay again if somebody has spoken since', () => {
    const pr = approvedAndUpdated();
    const comments = [comment('LGTM', 'reviewer', { createdAt: pr.now + SECOND })];
    expect(pr.look({ ...GREEN, comments }, MINUTE)).toMatchObject({ ready: true, wakeAt: pr.now + 10 * MINUTE });
  });
});
