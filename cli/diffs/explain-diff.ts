import { setFlagsFromString } from 'node:v8';
import { parserFor } from '../../activities/grammars.ts';
import { loadConfig } from '../../config/load.ts';
import type { FileDiff } from '../../core/change/guards/diff.ts';
import { findHolds, findRefusal } from '../../core/change/guards/index.ts';
import { secretScanner } from '../../core/change/guards/secrets.ts';
import { findWeakenings, weigh } from '../../core/change/guards/weigh.ts';
import type { GuardFinding } from '../../core/model/fix.ts';
import type { Settings } from '../../core/model/settings.ts';
import { print, warn, type GlobalOptions } from '../terminal/output.ts';
import { readSavedDiff } from './saved-diff.ts';

const MEANINGS = {
  refuse: 'It would never be pushed.',
  hold: 'It would be pushed only once a person approves.',
  flag: 'It would be pushed and named to the reviewer, and not merged until a person approves.',
  pass: 'It would be pushed.',
};
type GuardVerdict = keyof typeof MEANINGS;

export interface Explanation {
  verdict: GuardVerdict;
  /** The gravest first. `path` is null for what concerns the whole change. */
  findings: { guard: GuardFinding['guard']; path: string | null; detail: string; verdict: GuardVerdict }[];
}

export async function judgeDiff(files: FileDiff[], guards: Settings['guards'], failed?: string): Promise<Explanation> {
  const change = { files, conflicts: [], message: '' };
  const secrets = secretScanner([]);
  const refusal = findRefusal(change, secrets);
  const failedChecks = failed ? [{ name: failed, excerpt: '' }] : [];
  const { holds, flags } = weigh(findWeakenings(files, [], await parserFor(files)), { failedChecks, requests: [] });
  const as = (verdict: GuardVerdict, found: GuardFinding[]): Explanation['findings'] =>
    found.map(({ guard, path, detail }) => ({
      guard,
      path: path ? secrets.redact(path) : null,
      detail: secrets.redact(detail),
      verdict,
    }));
  const findings = [
    ...as('refuse', refusal ? [refusal] : []),
    ...as('hold', [...holds, ...findHolds(change, { ...guards, history: [], earlierChanges: [] })]),
    ...as('flag', flags),
  ];
  return { verdict: findings[0]?.verdict ?? 'pass', findings };
}

export async function explainDiff(file: string, options: GlobalOptions & { failed?: string }): Promise<void> {
  const { settings, warnings } = await loadConfig({ file: options.config, cwd: process.cwd(), env: process.env });
  for (const warning of warnings) warn(warning);
  // Optimising the rules and the parser's WebAssembly costs more than it saves in so short a process.
  for (const flag of ['--no-opt', '--no-wasm-dynamic-tiering', '--no-wasm-tier-up']) setFlagsFromString(flag);
  const files = await readSavedDiff(file);
  if (files.length === 0) warn('The diff is empty, so there is nothing to judge.');
  print(options.format, await judgeDiff(files, settings.guards, options.failed), ({ verdict, findings }) =>
    [
      `Verdict: ${verdict}. ${MEANINGS[verdict]}`,
      ...findings.map((finding) => `  ${finding.verdict.padEnd(6)} ${finding.guard}: ${finding.detail}`),
    ].join('\n'),
  );
}
