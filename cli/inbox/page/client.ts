// Addresses are relative, so each request carries the secret that is in the page's own.
import pLimit from 'p-limit';
import type { IndexRow, Listing, PageAnswer, Particulars, QuestionEvidence } from '../shapes.ts';

const PATIENCE_MS = 60_000;

// A browser has six connections to a host. Two stay free for the listing and for answers, however slow GitHub is.
const fromTemporal = pLimit(2);
const fromGitHub = pLimit(2);

async function call<Result>(path: string, init?: RequestInit): Promise<Result> {
  const response = await fetch(`api/${path}`, { ...init, signal: AbortSignal.timeout(PATIENCE_MS) }).catch(() => {
    throw new Error('pr-shepherd inbox does not answer. If it has ended, run it again and open the new link.');
  });
  if (!response.ok) throw new Error(await response.text());
  return (await response.json()) as Result;
}

function about(route: string, { workflowId }: IndexRow, more: Record<string, string> = {}): string {
  return `${route}?${new URLSearchParams({ workflowId, ...more }).toString()}`;
}

export function getListing(): Promise<Listing> {
  return call('listing');
}

/** Null if it has been scrolled past by the time its turn comes. */
export function getParticulars(row: IndexRow, isWanted: () => boolean): Promise<Particulars | null> {
  return fromTemporal(() => (isWanted() ? call<Particulars>(about('particulars', row)) : null));
}

export function getEvidence(row: IndexRow): Promise<QuestionEvidence> {
  return fromGitHub(() => call<QuestionEvidence>(about('evidence', row)));
}

export function getHeldDiff(row: IndexRow, sha: string): Promise<string> {
  return fromTemporal(() => call<string>(about('held-diff', row, { sha })));
}

export async function sendAnswer(row: IndexRow, answer: PageAnswer): Promise<void> {
  const headers = { 'content-type': 'application/json' };
  await call(about('answer', row), { method: 'POST', headers, body: JSON.stringify(answer) });
}
