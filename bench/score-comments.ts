// Scores the hearing of feedback on a folder of labelled comments. The docs on reviews describe the folder.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { DEFAULT_SETTINGS } from '../config/defaults.ts';
import { newMemory } from '../core/model/memory.ts';
import type { Snapshot } from '../core/model/snapshot.ts';
import { classifyFeedback, type Feedback } from '../core/review/feedback.ts';
import { bareLogin } from '../core/review/people.ts';
import { scoreFolder } from './labelled.ts';

const Label = z.object({
  file: z.string(),
  /** An app's ends in `[bot]`. Anybody else is taken to have write access. */
  author: z.string(),
  kind: z.enum(['comment', 'review']),
  state: z.enum(['COMMENTED', 'CHANGES_REQUESTED', 'APPROVED']).default('COMMENTED'),
  /** For a review: it opened threads. */
  hasThreads: z.boolean().default(false),
  label: z.enum(['finding', 'notice']),
  mustContain: z.array(z.string()).default([]),
});

/** What would go to an agent if this were all that had been said on a pull request. */
function hear({ author: name, kind, state, hasThreads }: z.infer<typeof Label>, body: string): Feedback[] {
  const author = { login: bareLogin(name), isBot: name.endsWith('[bot]'), databaseId: null, name: null };
  const post = { id: 'post', url: '', author, body, createdAt: 0, editedAt: null, isMinimized: false };
  const said = {
    viewer: 'pr-shepherd[bot]',
    author: null,
    writers: [author.login],
    head: { sha: '', branchSha: '', isFork: false },
    threads: hasThreads ? [{ id: 'thread', reviewId: post.id, isResolved: true, comments: [] }] : [],
    comments: kind === 'comment' ? [post] : [],
    reviews: kind === 'review' ? [{ ...post, state, commitSha: '' }] : [],
  };
  const policy = { settings: DEFAULT_SETTINGS, enrolment: 'request', fixer: 'agent', configError: null } as const;
  // The sorting of feedback reads no more of a snapshot than this.
  return classifyFeedback(said as unknown as Snapshot, newMemory(0), policy).filter((item) => item.state === 'open');
}

async function score(folder: string, labels: z.infer<typeof Label>[]): Promise<void> {
  const totals = { finding: { right: 0, all: 0 }, notice: { right: 0, all: 0 } };
  for (const entry of labels) {
    const { file, author, label, mustContain } = entry;
    const items = hear(entry, await readFile(join(folder, file), 'utf8'));
    const told = items.flatMap(({ place, comments }) => [place?.path, ...comments.map(({ body }) => body)]).join('\n');
    const missing = mustContain.filter((text) => !told.includes(text)).map((text) => `lacks "${text}"`);
    const faults =
      items.length > 0 === (label === 'finding') ? missing : [label === 'finding' ? 'lost' : 'costs a run'];
    totals[label].all++;
    if (faults.length === 0) totals[label].right++;
    console.log(`${file.padEnd(24)} ${author.padEnd(36)} ${label.padEnd(8)} ${faults.join('; ') || 'ok'}`);
  }
  console.log(`\nFindings heard: ${totals.finding.right} of ${totals.finding.all}`);
  console.log(`Notices that cost nothing: ${totals.notice.right} of ${totals.notice.all}`);
}

await scoreFolder('score-comments', Label, score);
