// Which bot, if any, stands behind an account.
import type { Settings } from '../../model/settings.ts';
import type { Account } from '../../model/snapshot.ts';
import { bareLogin, isBot } from '../people.ts';
import type { Bot } from './bot.ts';
import { REPORTERS } from './reporters.ts';
import { REVIEWERS } from './reviewers.ts';

export interface BotSender {
  bot: Bot;
  /** It has an entry as a reviewer, or `review.reviewers` names it. */
  isReviewer: boolean;
}

const KNOWN = [...REVIEWERS, ...REPORTERS];
const byLogin = (list: 'apps' | 'accounts'): Map<string, Bot> =>
  new Map(KNOWN.flatMap((bot) => (bot[list] ?? []).map((login) => [login, bot])));
const APPS = byLogin('apps');
const ACCOUNTS = byLogin('accounts');
const HANDLES = new Set([...APPS.keys(), ...ACCOUNTS.keys(), ...KNOWN.flatMap(({ handles }) => handles ?? [])]);

/** How organisations name the ordinary accounts that their scripts post from. */
const MACHINE_NAME =
  /[-_](?:ro|cla|ci)?bot$|(?:build|merge|test)bot$|^(?:cla[-_]?(?:bot|assistant)|svc[-_])|[-_](?:cla|ci|commenter|jenkins|automation)$/;

/** Null for a person. This grants no trust: whose words may reach an agent is for `isTrusted` to say. */
export function senderOf(account: Account | null, settings: Settings): BotSender | null {
  if (!account) return null;
  const login = bareLogin(account.login);
  const isIn = (logins: string[]): boolean => logins.some((other) => bareLogin(other) === login);
  const isNamed = isIn(settings.review.reviewers);
  const isNamedLikeOne = MACHINE_NAME.test(login) || /[a-z]Bot$/.test(account.login);
  const isMachine = ACCOUNTS.has(login) || (isNamedLikeOne && !isIn(settings.review.trustedLogins));
  // A person can have the name of an app.
  if (!isBot(account, settings) && !isNamed && !isMachine) return null;
  const bot = APPS.get(login) ?? ACCOUNTS.get(login) ?? { isFreeForm: true };
  return { bot, isReviewer: isNamed || REVIEWERS.includes(bot) };
}

/** The ordinary account of a service that has an entry. Unlike a name that ends in `-bot`, nobody else can take it. */
export function isKnownService(account: Account | null): boolean {
  return account !== null && ACCOUNTS.has(bareLogin(account.login));
}

export function isBotHandle(handle: string): boolean {
  const login = bareLogin(handle);
  return HANDLES.has(login) || MACHINE_NAME.test(login);
}
