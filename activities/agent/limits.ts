// Providers report limits and missing logins in prose. The patterns are narrow, because a false limit costs no attempt.
import { DAY, HOUR, MINUTE, SECOND } from '../../core/basics/duration.ts';

const DEFAULT_WAIT_MS = 30 * MINUTE;
const LONGEST_WAIT_DAYS = 8;

const USAGE_LIMIT =
  /hit your ([\w-]+ )?limit|(usage|session|weekly|5-hour) limit reached|Request rejected \(429\)|rate_limit_error|last status: 429|TerminalQuotaError|exhausted your (daily quota|capacity)|RESOURCE_EXHAUSTED/i;
/** It passes by itself, as a limit does, and trying at once would only use up the attempts. */
const OVERLOADED = /overloaded_error|\b529 Overloaded|model is (at capacity|overloaded)|experiencing high demand/i;
const NO_ACCESS =
  /not logged in|run \/login|invalid (x-)?api[ -]key|API key not valid|authentication_error|OAuth (token|session) (has )?(expired|revoked)|401 Unauthorized|sign in again|credit balance is too low|insufficient_quota|Quota exceeded\. Check your plan/i;

export function isUsageLimit(message: string): boolean {
  return USAGE_LIMIT.test(message) || OVERLOADED.test(message);
}

export function isLoginProblem(message: string): boolean {
  return NO_ACCESS.test(message);
}

/** When to try again: at least a minute from now, so that a stale time cannot make a tight loop. */
export function resetTime(message: string, now: number): number {
  const stated = timestamp(message) ?? delay(message, now) ?? clockTime(message, now) ?? now + DEFAULT_WAIT_MS;
  return Math.min(Math.max(stated, now + MINUTE), now + LONGEST_WAIT_DAYS * DAY);
}

/** "limit reached|1798000000" or "resets at 2027-01-02T03:04:05Z". */
function timestamp(message: string): number | null {
  const [, seconds] = /(?:\||resets_?at\W{1,3})(\d{10})\b/i.exec(message) ?? [];
  const [, iso = ''] = /(?:resets?|again)(?: at)? (\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-]\d\d:\d\d))/i.exec(message) ?? [];
  return seconds ? Number(seconds) * SECOND : Date.parse(iso) || null;
}

/** "try again in 2 days 3 hours" or "reset after 1h5m30s". */
function delay(message: string, now: number): number | null {
  const units: Record<string, number> = { d: DAY, h: HOUR, m: MINUTE, s: SECOND, ms: 1 };
  const [, span = ''] =
    /(?:again|retry|resets?) (?:in|after) ((?:[\d.]+ ?[a-z]+(?:,? and |,? )?){1,5})/.exec(message.toLowerCase()) ?? [];
  const parts = [...span.matchAll(/(\d+(?:\.\d+)?) ?(ms|[dhms])/g)];
  if (parts.length === 0) return null;
  return Math.round(parts.reduce((time, [, amount, unit = '']) => time + Number(amount) * (units[unit] ?? 0), now));
}

/** "resets 3pm (Europe/Paris)", "resets Mon 12:00am" or "try again at Jan 2nd, 2027 3:05 PM". */
function clockTime(message: string, now: number): number | null {
  const pattern = /(?:resets|again at) (.{0,30}?)\b(\d\d?)(?::(\d\d))? ?([ap])m\b(?: \(([\w/+-]+)\))?/i;
  const [, date = '', hour, minute = '0', half = '', zone] = pattern.exec(message) ?? [];
  if (hour === undefined) return null;
  const wanted = {
    hour: String((Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0)),
    weekday: /Mon|Tue|Wed|Thu|Fri|Sat|Sun/.exec(date)?.[0],
    day: /\b\d\d?(?!\d)/.exec(date)?.[0],
  };
  const clock = clockIn(zone);
  // Every zone's offset is a whole number of quarter hours, so walking forward needs no calendar arithmetic.
  const step = 15 * MINUTE;
  const first = now - (now % step) + (Number(minute) % 15) * MINUTE;
  for (let time = first; time < now + LONGEST_WAIT_DAYS * DAY; time += step) {
    const shown = Object.fromEntries(
      clock.formatToParts(time).map(({ type, value }) => [type, value.replace(/^0\B/, '')]),
    );
    const isMatch = Object.entries(wanted).every(([part, value]) => value === undefined || shown[part] === value);
    if (isMatch && Number(shown['minute']) === Number(minute)) return time;
  }
  return null;
}

function clockIn(timeZone: string | undefined): Intl.DateTimeFormat {
  const parts = { weekday: 'short', day: 'numeric', hour: 'numeric', minute: 'numeric', hourCycle: 'h23' } as const;
  try {
    return new Intl.DateTimeFormat('en-US', { ...parts, timeZone });
  } catch {
    return new Intl.DateTimeFormat('en-US', parts);
  }
}
