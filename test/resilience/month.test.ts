// Temporal's dev server cannot skip time, so the month passes on the rules' own clock.
import { expect, it } from '@jest/globals';
import { HOUR } from '../../core/basics/duration.ts';
import { afterFix } from '../../core/remember/after-effect.ts';
import { addEvent } from '../../core/remember/timeline.ts';
import { asks, check, comment, life, thread } from '../rules/fixture.ts';

it('remembers no more after a month of pushes, failures, remarks and answers than after half of it', () => {
  const pr = life({}, { enrolment: 'author', settings: { iterate: { cooldownMs: 0 } } });
  let timeline = [];
  const sizes: number[] = [];
  for (let hour = 0; hour < 30 * 24; hour += 3) {
    const sha = String(hour).padStart(40, '0');
    const { effect, reason, action } = pr.look(
      {
        head: { sha, branchSha: sha, recentShas: [sha] },
        checks: [check(`test ${hour}`, 'FAILURE', { databaseId: hour + 1 })],
        threads: [thread([comment(`Remark ${hour}`)], { id: `thread-${hour}` })],
      },
      3 * HOUR,
    );
    const { work } = effect;
    const verdicts = [...work.feedback, ...work.checks].map(({ id }) => ({ id, verdict: 'needs_human', note: 'Why?' }));
    const usage = { runs: 1, costUsd: 0.1, transcripts: [`/transcripts/${hour}`] };
    const result = { outcome: 'proposed', change: null, summary: 'Nothing', verdicts, usage };
    pr.memory = afterFix(pr.memory, work, pr.pr, result, pr.now);
    expect(pr.look()).toMatchObject(asks('needs-human'));
    pr.answer(hour % 4 === 0 ? 'retry' : 'skip', `Guidance ${hour}`);
    timeline = addEvent(timeline, { at: pr.now, type: 'action', action, text: reason, headSha: sha });
    // A skip of a check that never reports again is kept, up to the 6,000 that one answer may need.
    sizes.push(JSON.stringify([{ ...pr.memory, skipped: [] }, timeline]).length);
  }
  // A few numbers have gained a digit.
  expect(Math.max(...sizes)).toBeLessThan(1.02 * Math.max(...sizes.slice(0, sizes.length / 2)));
});
