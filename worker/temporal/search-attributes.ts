import { setTimeout as pause } from 'node:timers/promises';
import type { Connection } from '@temporalio/client';
import { codeOf, messageOf } from '../../core/basics/errors.ts';
import { oneLine } from '../../core/basics/text.ts';
import { SEARCH_ATTRIBUTES } from '../../workflows/contract.ts';
import type { TemporalAccess } from './access.ts';
import { STATUS } from './grpc-status.ts';

type Namespace = Pick<TemporalAccess, 'client' | 'namespace' | 'connectionOptions'>;

export const SEARCH_ATTRIBUTE_NAMES: readonly string[] = Object.values(SEARCH_ATTRIBUTES).map(({ name }) => name);

const KEYWORD = 2;
const CALL_TIMEOUT_MS = 10_000;
// A server's namespace cache is refreshed every ten seconds at worst.
const VISIBLE_WITHIN_MS = 15_000;

/** Registers those that are missing, and resolves when workflows can use them all. */
export async function ensureSearchAttributes(access: Namespace): Promise<void> {
  const missing = await findMissing(access, SEARCH_ATTRIBUTE_NAMES);
  if (missing.length === 0) return;
  try {
    let complaint = 'the server accepted them, but does not use them';
    await register(access, missing).catch((error: unknown) => {
      // Of several that register at once, some may get no answer, though the attributes are then there.
      if (codeOf(error) !== STATUS.deadlineExceeded && codeOf(error) !== STATUS.unavailable) throw error;
      complaint = messageOf(error);
    });
    const deadline = Date.now() + VISIBLE_WITHIN_MS;
    while ((await findMissing(access, missing)).length > 0) {
      if (Date.now() > deadline) throw new Error(complaint);
      await pause(100);
    }
  } catch (error) {
    throw new Error(howToRegister(access, missing, oneLine(messageOf(error))), { cause: error });
  }
}

/** Asks with list queries, because Temporal Cloud has no operator service. Only a Keyword takes STARTS_WITH. */
async function findMissing({ client, namespace }: Namespace, names: readonly string[]): Promise<string[]> {
  const missing = await Promise.all(
    names.map(async (name) => {
      const request = { namespace, pageSize: 1, query: `WorkflowId = "-" AND ${name} STARTS_WITH "-"` };
      try {
        await client.withDeadline(Date.now() + CALL_TIMEOUT_MS, () =>
          client.workflowService.listWorkflowExecutions(request),
        );
        return [];
      } catch (error) {
        if (codeOf(error) === STATUS.invalidArgument) return [name];
        throw error;
      }
    }),
  );
  return missing.flat();
}

async function register({ client, namespace }: Namespace, names: readonly string[]): Promise<void> {
  const { operatorService } = client.connection as Connection;
  await client.withDeadline(Date.now() + CALL_TIMEOUT_MS, async () => {
    const { customAttributes } = await operatorService.listSearchAttributes({ namespace });
    const mistyped = names.find((name) => (customAttributes[name] ?? KEYWORD) !== KEYWORD);
    if (mistyped) throw new Error(`${mistyped} exists with another type, and must be removed first`);
    const searchAttributes = Object.fromEntries(names.map((name) => [name, KEYWORD]));
    await operatorService.addSearchAttributes({ namespace, searchAttributes }).catch((error: unknown) => {
      // Another worker that started at the same time was quicker.
      if (codeOf(error) !== STATUS.alreadyExists) throw error;
    });
  });
}

function howToRegister({ namespace, connectionOptions }: Namespace, names: readonly string[], reason: string): string {
  const selfHosted = names.map((name) => `--name ${name} --type Keyword`).join(' ');
  const cloud = names.map((name) => `--sa ${name}=Keyword`).join(' ');
  return [
    `The Temporal namespace ${namespace} lacks search attributes, and they could not be registered (${reason}).`,
    'On your own server, an administrator runs:',
    `  temporal operator search-attribute create --address ${connectionOptions.address} --namespace ${namespace} ${selfHosted}`,
    'On Temporal Cloud:',
    `  tcld namespace search-attributes add --namespace ${namespace} ${cloud}`,
  ].join('\n');
}
