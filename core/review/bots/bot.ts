/**
 * What is known of one bot. Patterns run on other people's text, so every repetition in them needs a bound.
 * Prefer a hidden marker to words: it lasts longer, and is the same in every language.
 */
export interface Bot {
  /** Its apps' logins, in lower case and without `[bot]`. */
  apps?: string[];
  /** The ordinary accounts that it posts from. */
  accounts?: string[];
  /** What people call it in a command, where that is not its login. */
  handles?: string[];

  /** In a body: it asks for nothing, apart from its sections of findings. */
  notice?: RegExp;
  /** In a body: its prose is a finding. This outranks `notice`. */
  asks?: RegExp;
  /** Like `asks`, for prose that does not merely sum up the threads of its review. */
  asksBesideThreads?: RegExp;
  /** In a body: it answers what somebody said to it. */
  reply?: RegExp;
  /** It has no layout of its own, so its comments are searched for defects like those of a bot without an entry. */
  isFreeForm?: boolean;
  /** In a body: it is not to be hidden, whatever it says just now. */
  keep?: RegExp;
  /** In a body: it is made of findings, each of which opens with its place. */
  findingsBody?: RegExp;

  /** Titles of sections, the first match counting. `boilerplate` also drops single lines. */
  boilerplate?: RegExp;
  nitpicks?: RegExp;
  /** Findings that it has made before, in other words. */
  reminders?: RegExp;
  findings?: RegExp;

  /** In a comment: it is reviewing. */
  working?: RegExp;
  /** The name of the check or status that is pending while it reviews. */
  check?: RegExp;
}
