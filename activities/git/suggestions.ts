import { writeFile } from 'node:fs/promises';
import { applySuggestions, coAuthorTrailer, suggestionsHeadline } from '../../core/review/suggestions.ts';
import { snapshot } from './checkout.ts';
import { readText } from './files.ts';
import { commit, type Commit, type Repository } from './repository.ts';
import type { ReviewerSuggestion } from './types.ts';

export interface Suggested {
  /** `head` itself when none was applied. */
  tip: Commit;
  appliedIds: string[];
  summary: string;
}

/** Two suggestions for one line are a choice, and choosing is for the agent or a person. */
function undisputed(inOneFile: ReviewerSuggestion[]): ReviewerSuggestion[] {
  return inOneFile.filter((one) =>
    inOneFile.every((other) => other === one || other.endLine < one.startLine || one.endLine < other.startLine),
  );
}

/** Applies what it can to a fresh checkout of `head`, as one commit that credits each reviewer. */
export async function commitSuggestions(
  repo: Repository,
  head: Commit,
  suggestions: ReviewerSuggestion[],
): Promise<Suggested> {
  const appliedIds: string[] = [];
  for (const path of new Set(suggestions.map((suggestion) => suggestion.path))) {
    const file = `${repo.workdir}/${path}`;
    const before = await readText(file);
    if (before === null) continue;
    const { text, applied } = applySuggestions(before, undisputed(suggestions.filter((one) => one.path === path)));
    if (text === before) continue;
    await writeFile(file, text);
    appliedIds.push(...applied);
  }
  if (appliedIds.length === 0) return { tip: head, appliedIds, summary: '' };

  const credits = suggestions.filter(({ id }) => appliedIds.includes(id)).map(({ author }) => coAuthorTrailer(author));
  const summary = suggestionsHeadline(appliedIds.length, repo.branch.rules?.style);
  const tip = await commit(repo, {
    tree: (await snapshot(repo)).tree,
    parents: [head.sha],
    text: summary,
    trailers: [...new Set(credits)],
  });
  return { tip, appliedIds, summary };
}
