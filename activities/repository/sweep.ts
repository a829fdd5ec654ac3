import { applyLayers } from '../../config/layers.ts';
import { SECOND } from '../../core/basics/duration.ts';
import { fingerprint } from '../../core/basics/fingerprint.ts';
import type { RepoRef } from '../../core/model/refs.ts';
import { knowledgeOf } from '../../core/repository/lookout.ts';
import { numbersIn, type ByNumber, type RepositoryMemory } from '../../core/repository/memory.ts';
import { changedParts, type Print } from '../../core/repository/prints.ts';
import {
  beginPass,
  nextPage,
  periodMs,
  type ReadFailure,
  type SweepPageRequest,
} from '../../core/repository/schedule.ts';
import { takeIdentity, takePage, type RepositoryIdentity, type SweepPage } from '../../core/repository/sweep.ts';
import type { RepositoryFacts } from '../../github/repository/ask.ts';
import { readGlances } from '../../github/repository/sweep.ts';
import { repositoryWorkflowId } from '../../workflows/contract.ts';
import type { ActivityContext } from '../context.ts';
import { createRepositoryConfigReader } from '../repository-config.ts';
import type { Lookouts } from './lookouts.ts';
import { isListed, orFailure, type Names } from './shared.ts';

const FRESH_MS = 2 * SECOND;

interface SweepRequest extends Names {
  page: SweepPageRequest;
  /** What need not be reported again. */
  known: ByNumber<Print>;
}

export function createSweep(
  context: ActivityContext,
  lookouts: Lookouts,
): {
  sweepPage(request: SweepRequest): Promise<SweepPage | { failure: ReadFailure }>;
  /** False when this worker cannot. */
  postLookout(request: { repo: RepoRef; memory: RepositoryMemory; periods: number }): Promise<boolean>;
  dismissLookout(repo: RepoRef): Promise<void>;
} {
  const { github, isService } = context;
  const readConfig = createRepositoryConfigReader(github);
  const workflowOf = (repo: RepoRef): string => repositoryWorkflowId(repo, context.taskQueue);
  /** The pages in which a lookout found news, so that the sweep which it asks for need not read them again. */
  const justRead = new Map<string, { read: Promise<SweepPage>; at: number }>();

  async function identify(names: Names, facts: RepositoryFacts): Promise<RepositoryIdentity> {
    const { id, repo, openCount, configFile, isArchived } = facts;
    const { watch } = applyLayers(context.settings, (await readConfig(repo, configFile)).layer);
    return {
      id,
      repo,
      openCount,
      config: fingerprint([configFile?.oid, isArchived]),
      intervals: { pollMs: watch.pollIntervalMs, webhookMs: watch.intervalMs },
      service: isService ? { enroll: fingerprint(context.settings.enroll), isListed: isListed(context, names) } : null,
    };
  }

  async function readPage(names: Names, page: SweepPageRequest): Promise<SweepPage> {
    const { repository, prints, cursor } = await readGlances(github.for(names.repo), names.repo, page);
    return { identity: await identify(names, repository), open: numbersIn(prints), prints, cursor, hasLookouts: true };
  }

  /** Sweeps as the workflow would, on the lookout's copy of its memory. */
  async function findsNews(repo: RepoRef, memory: RepositoryMemory): Promise<boolean> {
    const before = knowledgeOf(memory);
    const reads = new Map<string, Promise<SweepPage>>();
    const pass = (memory.pass = beginPass(memory, Date.now()));
    let isNews = true;
    try {
      while (memory.pass === pass) {
        const asked = nextPage(memory, pass);
        const read = readPage({ repo, formerNames: memory.formerNames }, asked);
        reads.set(fingerprint([repo, asked]), read);
        const page = await read;
        if (workflowOf(page.identity.repo) !== workflowOf(repo)) return true;
        takeIdentity(memory, page.identity);
        if (memory.pass === pass) takePage(memory, pass, asked, page, Date.now());
      }
      isNews = knowledgeOf(memory) !== before;
      return isNews;
    } finally {
      if (isNews) for (const [key, read] of reads) justRead.set(key, { read, at: Date.now() });
    }
  }

  function takeJustRead(key: string): Promise<SweepPage> | undefined {
    for (const [other, { at }] of justRead) if (Date.now() - at > FRESH_MS) justRead.delete(other);
    const kept = justRead.get(key);
    justRead.delete(key);
    return kept?.read;
  }

  return {
    sweepPage: ({ page, known, ...names }) =>
      orFailure(context, names, async () => {
        const seen = await (takeJustRead(fingerprint([names.repo, page])) ?? readPage(names, page));
        const news = Object.entries(seen.prints).filter(
          ([key, print]) => changedParts(known[Number(key)], print).length > 0,
        );
        return { ...seen, prints: Object.fromEntries(news) };
      }),

    postLookout({ repo, memory, periods }) {
      const shift = { periods, periodMs: periodMs(memory), findsNews: () => findsNews(repo, memory) };
      return Promise.resolve(lookouts.post(workflowOf(repo), shift));
    },

    dismissLookout: (repo) => Promise.resolve(lookouts.dismiss(workflowOf(repo))),
  };
}
