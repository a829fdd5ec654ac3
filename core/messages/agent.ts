// @replayed: runs inside workflows, so a change must keep old histories replaying.
// What an agent's runs cost, and what they ran into.
import { dollars, list } from '../basics/text.ts';

export function describeTokens(tokens: number): string {
  return `${tokens.toLocaleString('en-US')} tokens`;
}

/** Empty when nothing was reported. Most CLIs count tokens and name no price, which is not a price of nothing. */
export function describeCost({ costUsd, tokens = 0 }: { costUsd: number; tokens?: number }): string {
  return [costUsd > 0 && dollars(costUsd), tokens > 0 && describeTokens(tokens)].filter(Boolean).join(', ');
}

export function describeRefusedHosts(hosts: readonly string[]): string {
  return `The closed network refused ${list(hosts, 10)}. Add a host to agent.allowHosts if it is needed and trusted.`;
}
