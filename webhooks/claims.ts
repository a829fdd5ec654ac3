// The events that a read can confirm. Any other, and any whose payload lacks what is needed here, always causes a read.
import * as z from 'zod/mini';
import { claim, type Claim } from '../core/model/claims.ts';

const text = z.string();
const node = z.object({ node_id: text });
const ended = z.extend(node, { conclusion: text });
const described = z.object({ title: text, body: z.nullable(text), base: z.object({ ref: text }) });
const run = z.object({ check_suite_node_id: text, conclusion: text });

type ReadClaim = (payload: Record<string, unknown>) => Claim | undefined;

function from<Part>(field: string, schema: z.ZodMiniType<Part>, spell: (part: Part) => Claim): ReadClaim {
  return (payload) => {
    const parsed = schema.safeParse(payload[field]);
    return parsed.success ? spell(parsed.data) : undefined;
  };
}

const CLAIMS: Record<string, ReadClaim> = {
  'pull_request.synchronize': from('after', text, claim.head),
  'pull_request.ready_for_review': claim.ready,
  'pull_request.edited': from('pull_request', described, (pr) => claim.described(pr.title, pr.body ?? '', pr.base.ref)),
  'pull_request_review.submitted': from('review', node, ({ node_id }) => claim.reviewed(node_id)),
  'pull_request_review_thread.resolved': from('thread', node, ({ node_id }) => claim.resolved(node_id)),
  'check_run.completed': from('check_run', ended, ({ node_id, conclusion }) => claim.ended(node_id, conclusion)),
  'check_suite.completed': from('check_suite', ended, ({ node_id, conclusion }) => claim.ended(node_id, conclusion)),
  'workflow_run.completed': from('workflow_run', run, (one) => claim.ended(one.check_suite_node_id, one.conclusion)),
};

/** `name` is the event and its action, with a dot between. */
export function claimOf(name: string, payload: Record<string, unknown>): Claim | undefined {
  return CLAIMS[name]?.(payload);
}
