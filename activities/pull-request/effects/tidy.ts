import type { Effect } from '../../../core/model/decision.ts';
import { appendBounded } from '../../../core/model/memory.ts';
import type { Mutation } from '../../../github/client.ts';
import { minimize, resolveThread } from '../../../github/pull-request/writes.ts';
import type { Done, Step } from './step.ts';

/** For writes that the pull request can do without. Gives GitHub's lasting refusals, and throws the failures that pass. */
export async function writeIfAllowed(
  { client, signal }: Omit<Step, 'situation'>,
  mutations: Mutation[],
): Promise<string[]> {
  const refusals = new Set<string>();
  for (const result of await client.mutate(mutations, { signal })) {
    if (result.ok || result.error.kind === 'not-found') continue;
    if (result.error.kind !== 'forbidden' && result.error.kind !== 'invalid') throw result.error;
    refusals.add(result.error.message);
  }
  return [...refusals];
}

export async function tidy(step: Step, { resolveIds, minimizeIds }: Extract<Effect, { kind: 'tidy' }>): Promise<Done> {
  const { memory } = step.situation;
  const refusals = await writeIfAllowed(step, [
    ...resolveIds.map((id) => resolveThread(id)),
    ...minimizeIds.map((id) => minimize(id, 'OUTDATED')),
  ]);
  return {
    // As many as a pull request may have, or those that GitHub refuses would be tried in a circle.
    memory: { ...memory, tidied: appendBounded(memory.tidied, [...resolveIds, ...minimizeIds], 10_000) },
    ...(refusals.length > 0 && { note: refusals.join(' ') }),
  };
}
