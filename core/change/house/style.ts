// How a repository words its commits: what its commitlint config demands, and otherwise what its people do.
import type { Settings } from '../../model/settings.ts';
import type { LintRule, LintRules } from './commitlint.ts';
import { parseSubject, ticketsIn, USUAL_TYPES, type Subject, type TicketForm } from './subject.ts';

export interface CommitStyle {
  /** `area` is `net/http: close the body`. With `unknown`, a subject stays as it was written. */
  kind: 'conventional' | 'area' | 'plain' | 'unknown';
  /** These two lists have the likeliest first. */
  types: string[];
  scopes: string[];
  enforcesTypes: boolean;
  /** The scope of the pull request's own commits. */
  branchScope: string | null;
  scopeUse: 'never' | 'optional' | 'usual' | 'required';
  /** With `never-upper`, not even an acronym may come first. With `all-lower`, none may come at all. */
  initial: 'upper' | 'lower' | 'never-upper' | 'all-lower' | null;
  fullStop: boolean;
  /** The pull request's own ticket, where subjects name one. */
  ticket: (TicketForm & { id: string }) | null;
  /** For a trailer, where every commit must refer to something. */
  reference: string | null;
  needsBody: boolean;
  maxSubject: number;
  maxDescription: number;
  maxBodyLine: number;
}

export interface StyleEvidence {
  /** Subjects that people wrote, newest first. */
  base: string[];
  branch: string[];
  pr: { number: number; title: string; branchName: string };
  lint: LintRules | null;
}

const MIN_SAMPLE = 3;
/** With fewer than this on the base, the pull request's own commits count too. */
const FULL_SAMPLE = 10;
const LENGTH_LIMITS = [50, 60];
const USUAL_LENGTH = 72;

function share<Item>(items: Item[], test: (item: Item) => unknown): number {
  return items.length < MIN_SAMPLE ? 0 : items.filter(test).length / items.length;
}

function byFrequency(words: (string | null | undefined)[]): string[] {
  const counts = new Map<string, number>();
  for (const word of words) if (word) counts.set(word, (counts.get(word) ?? 0) + 1);
  return [...counts].toSorted(([, a], [, b]) => b - a).map(([word]) => word);
}

/** What the rule allows, with those in use first. Without a rule, those in use. */
function allowed(inUse: string[], rule: LintRule | undefined): string[] {
  if (!rule?.values.length) return inUse;
  if (rule.when === 'never') return inUse.filter((word) => !rule.values.includes(word));
  return [...new Set([...inUse.filter((word) => rule.values.includes(word)), ...rule.values])];
}

const limitOf = (rule: LintRule | undefined): number | null => Number(rule?.values[0]) || null;

export function inferStyle(evidence: StyleEvidence, wish: Settings['commits']['style']): CommitStyle {
  const { base, branch, pr } = evidence;
  const lint = evidence.lint ?? {};
  const lines = base.length < FULL_SAMPLE ? [...branch, ...base] : base;
  const parse = (line: string): Subject => parseSubject(line, lint['type-enum']?.values);
  const [all, own] = [lines.map(parse), [...branch, pr.title].map(parse)];
  const kind = kindOf(all, evidence.lint, wish);
  const models = all.filter(({ type }) => (kind === 'conventional') === (type !== null));
  const ownScopes = own.filter(({ type }) => (kind === 'conventional') === (type !== null)).map(({ scope }) => scope);
  const scopes = allowed(byFrequency([...models.map(({ scope }) => scope), ...ownScopes]), lint['scope-enum']);
  const types = allowed(byFrequency(models.map(({ type }) => type)), lint['type-enum']);
  const ticket = ticketOf(all, own, pr);
  return {
    kind,
    types: types.length > 0 ? types : allowed(USUAL_TYPES, lint['type-enum']),
    enforcesTypes: lint['type-enum'] !== undefined,
    scopes,
    branchScope: byFrequency(ownScopes).find((scope) => scopes.includes(scope)) ?? null,
    scopeUse: scopeUseOf(models, lint),
    initial: initialOf(kind, models, lint['subject-case']),
    fullStop: lint['subject-full-stop']?.when === 'always',
    ticket,
    reference: lint['references-empty']?.when === 'never' ? (ticket?.id ?? `#${pr.number}`) : null,
    needsBody: lint['body-empty']?.when === 'never',
    maxSubject: limitOf(lint['header-max-length']) ?? lengthInUse(lines),
    maxDescription: limitOf(lint['subject-max-length']) ?? Infinity,
    maxBodyLine: limitOf(lint['body-max-line-length']) ?? 100,
  };
}

function kindOf(all: Subject[], lint: LintRules | null, wish: Settings['commits']['style']): CommitStyle['kind'] {
  if (wish !== 'auto') return wish;
  if (lint) return 'conventional';
  const typed = share(all, ({ type }) => type);
  const prefixed = share(all, ({ type, scope }) => type ?? scope);
  // Where subjects start with an area, some areas are called `ci` or `docs`.
  if (typed >= 0.5 && typed >= 0.7 * prefixed) return 'conventional';
  if (prefixed >= 0.6) return 'area';
  return share(all, ({ type }) => !type) >= 0.75 ? 'plain' : 'unknown';
}

function scopeUseOf(models: Subject[], lint: LintRules): CommitStyle['scopeUse'] {
  if (lint['scope-empty']) return lint['scope-empty'].when === 'never' ? 'required' : 'never';
  const scoped = share(models, ({ scope }) => scope);
  if (scoped === 1) return 'required';
  return scoped >= 0.7 ? 'usual' : 'optional';
}

function initialOf(kind: CommitStyle['kind'], models: Subject[], rule: LintRule | undefined): CommitStyle['initial'] {
  const isLower = share(models, ({ description }) => /^\p{Ll}/u.test(description)) >= 0.7;
  if (rule?.values.length) {
    const namesUpper = rule.values.some((name) => /^(?:sentence|start|pascal)/.test(name));
    const prefersLower = isLower && rule.values.some((name) => name.startsWith('lower'));
    if (rule.when === 'always') return namesUpper && !prefersLower ? 'upper' : 'all-lower';
    if (namesUpper) return 'never-upper';
  }
  if (share(models, ({ description }) => /^\p{Lu}/u.test(description)) >= 0.7) return 'upper';
  if (kind === 'plain' && models.length < MIN_SAMPLE) return 'upper';
  return isLower || kind === 'conventional' ? 'lower' : null;
}

/** Only ever the pull request's own ticket: one from the base's history is about other work. */
function ticketOf(all: Subject[], own: Subject[], pr: StyleEvidence['pr']): CommitStyle['ticket'] {
  if (share(all, ({ ticket }) => ticket) < 0.5) return null;
  const seen = all.flatMap(({ ticket }) => ticket ?? []);
  const [usual] = byFrequency(seen.map(({ place, form }) => place + form));
  const model = seen.find(({ place, form }) => place + form === usual);
  const projects = byFrequency(seen.map(({ id }) => id.split('-')[0]));
  const id =
    own.find(({ ticket }) => ticket)?.ticket?.id ??
    [pr.branchName, pr.title].flatMap((text) => ticketsIn(text, projects))[0];
  return model && id ? { ...model, id } : null;
}

function lengthInUse(lines: string[]): number {
  const lengths = lines.map((line) => line.replace(/ \(#\d+\)$/, '').length);
  const isKept = (limit: number): boolean => share(lengths, (length) => length <= limit) >= 0.97;
  return (lines.length >= FULL_SAMPLE && LENGTH_LIMITS.find(isKept)) || USUAL_LENGTH;
}
