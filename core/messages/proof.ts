// How a fix was made, and whether it was proven.
import { shortSha } from '../basics/text.ts';
import type { Mention } from '../model/decision.ts';
import type { FixOrigin, Maker, Proof, PushedFix } from '../model/proof.ts';

const MAKERS: Record<Maker, string> = { agent: 'the agent', tool: 'a tool', suggestion: "a reviewer's suggestion" };

function describeProof({ proven, commands, reason, setupProblem }: Proof): string {
  const passed = commands.map((command) => `"${command}"`).join(', ');
  const parts = proven ? [`proven by ${passed}.`] : [`unproven: ${reason}.`, passed && `It passed ${passed}.`];
  return [...parts, setupProblem && `Set-up failed: ${setupProblem}`].filter(Boolean).join(' ');
}

/** Plain text, to follow the commit's name. */
export function describeOrigin({ madeBy, proof }: FixOrigin): string {
  return `made by ${madeBy.map((maker) => MAKERS[maker]).join(' and ')}, ${describeProof(proof)}`;
}

export function mentionFixes(fixes: readonly PushedFix[], pullRequestUrl: string | null | undefined): Mention[] {
  return fixes.map((fix) => ({
    text: `${shortSha(fix.sha)}: ${describeOrigin(fix)}`,
    ...(pullRequestUrl && { url: `${pullRequestUrl}/commits/${fix.sha}` }),
  }));
}
