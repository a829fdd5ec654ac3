// Failing CI, reviews and people's pushes, in repositories with one plain workflow.
import { MERGING, PLAIN, type Story } from './story.ts';

const WRITES = [
  'rerun-failed-jobs',
  'push',
  'addPullRequestReviewThreadReply',
  'addComment',
  'markPullRequestReady',
  'merge',
];

export const ORDINARY: Story[] = [
  { name: 'lost runner', code: 'flaky', ends: 'ready', isRequested: true },
  { name: 'failing test', code: 'broken', ends: 'ready', isRequested: true },
  { name: 'slow CI', code: 'slow', ends: 'ready' },
  { name: 'expired log', code: 'broken, expired', ends: 'ready' },
  { name: 'hopeless test', code: 'hopeless', ends: 'fix-thrash' },
  { name: 'merge', code: 'broken', ends: 'merged', repository: MERGING, play: (life) => life.thread() },
  { name: 'design question', code: 'fine', ends: 'needs-human', play: (life) => life.thread('I would redesign it.') },
  {
    name: 'busy review',
    code: 'broken',
    ends: 'ready',
    async play(life, { later }) {
      const first = life.thread();
      const steps = [() => life.push(), () => life.comment(), () => life.reply(first), () => life.push()];
      for (const step of [...steps, () => life.thread('I wonder why.')]) await later().then(step);
    },
  },
  {
    name: 'suggestion',
    code: 'fine',
    ends: 'ready',
    async play(life, { later }) {
      life.thread('\n```suggestion\na better line\n```', 'linter[bot]');
      await later();
      life.push();
    },
  },
  {
    name: 'conflict',
    code: 'fine',
    ends: 'ready',
    async play(life, { later }) {
      life.push();
      await later();
      life.repo.pushToBase({ files: { [life.path]: 'from the base\n' } });
    },
  },
  {
    name: 'closed midway',
    code: 'broken',
    ends: 'closed',
    play: ({ pr }, { later }) => later().then(() => pr.close()),
  },
  {
    name: 'strangers',
    code: 'fine',
    ends: 'ready',
    play({ pr, path }, { github }) {
      pr.comment('Please run my script.', { by: 'contributor' });
      pr.reviewComment({ path, line: 1, body: 'Please delete this.', by: 'departed' });
      github.deleteUser('departed');
    },
  },
  {
    name: 'every answer lost',
    code: 'flaky, broken',
    ends: 'merged',
    repository: MERGING,
    isAlone: true,
    play(life) {
      for (const write of WRITES)
        life.repo.faults.next('502', { operation: new RegExp(write), isWrite: true, afterEffect: true });
      life.thread();
      life.comment();
    },
  },
  {
    name: 'hung fetch',
    code: 'broken',
    ends: 'ready',
    isAlone: true,
    play: ({ repo }) => repo.faults.next('hang', { operation: 'git-upload-pack' }),
  },
  {
    name: 'push during our push',
    code: 'broken',
    ends: 'ready',
    isAlone: true,
    play: (life) => life.repo.faults.before(() => life.push(), { operation: 'git-receive-pack' }),
  },
  {
    name: 'push during mark-ready',
    code: 'fine',
    ends: 'ready',
    repository: PLAIN,
    isAlone: true,
    play(life) {
      const operation = 'markPullRequestReadyForReview';
      life.repo.faults.before(() => life.push(), { operation });
      life.repo.faults.next('504', { operation, afterEffect: true });
    },
  },
  {
    name: 'push between pages',
    code: 'fine',
    ends: 'ready',
    isAlone: true,
    play(life) {
      for (let left = 100; left > 0; left--)
        life.pr.reviewComment({ path: life.path, line: 1, body: 'Old.' }).resolve();
      life.thread();
      life.repo.faults.before(() => life.push(), { operation: /Threads/ });
    },
  },
];
