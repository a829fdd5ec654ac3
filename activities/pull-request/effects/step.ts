import type { GitHubErrorKind } from '../../../core/api/github-error.ts';
import type { Memory } from '../../../core/model/memory.ts';
import type { Situation } from '../../../core/situation/situation.ts';
import type { FailureFacts } from '../../../github/ci/actions.ts';
import type { RepoClient } from '../../../github/client.ts';
import type { RecentFailures } from '../../../github/ci/recent.ts';
import type { Habits } from '../../../github/repository/habits.ts';
import type { Memo } from '../../../github/transport/memo.ts';

/** What an effect works from: a fresh assessment, whose memory already holds the intent to act. */
export interface Step {
  recentFailures?: RecentFailures<FailureFacts>;
  recentHabits?: Memo<Habits>;
  situation: Situation;
  client: RepoClient;
  signal?: AbortSignal | undefined;
}

export interface Done {
  memory: Memory;
  /** For the timeline. */
  note?: string;
  /** It came to nothing, so it costs no turn. `stale` means that GitHub had moved on. */
  idle?: 'stale' | 'no-op';
  /** Why it is `stale`, when GitHub said. */
  failure?: GitHubErrorKind;
}
