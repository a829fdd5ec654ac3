// When work that was handed to the caller counts as an attempt.
import type { Work } from '../../../core/model/decision.ts';
import { appendBounded } from '../../../core/model/memory.ts';
import { countAttempts } from '../../../core/remember/after-effect.ts';
import { afterRound } from '../../../core/review/bot-rounds.ts';
import { isSummary } from '../../../core/rules/work.ts';
import type { Situation } from '../../../core/situation/situation.ts';
import type { State } from '../state.ts';
import { mayClose } from './fix.ts';

/** A check or conflict can only be mended by a push, so it counts when the push comes, however often it was shown. */
export function countPush({ memory, handedOver }: State, headSha: string): State {
  if (!handedOver || handedOver.sha === headSha) return { memory, handedOver };
  const counted = afterRound(memory, handedOver.askedBy, handedOver.sha, headSha);
  return { memory: countAttempts(counted, handedOver.subjects), handedOver: null };
}

/** Feedback can be settled with no push, so it counts each time that it is handed over. */
export function countAssignment(
  { pr, memory, feedback, settings }: Situation,
  work: Work,
  earlier: State['handedOver'],
): State {
  const items = feedback.filter(({ subject }) => work.subjects.includes(subject));
  // A summary only comes along with other work, and must not be what escalates.
  const counted = items.filter((item) => !isSummary(item));
  // What the caller may not close would otherwise come back for ever.
  const shownOnce = items.filter((item) => !mayClose(item, settings)).map(({ subject }) => subject);
  const others = work.subjects.filter((subject) => !items.some((item) => item.subject === subject));
  return {
    memory: {
      ...countAttempts(
        memory,
        counted.map(({ subject }) => subject),
      ),
      answered: appendBounded(memory.answered, shownOnce, 5000),
    },
    handedOver: {
      sha: pr.head.sha,
      subjects: appendBounded(earlier?.subjects ?? [], others, 100),
      askedBy: earlier?.askedBy === 'person' ? 'person' : work.askedBy,
    },
  };
}
