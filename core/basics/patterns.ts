// Patterns can come from a repository's config, so none of them may backtrack.
import { RE2JS } from 're2js';

export type Matcher = (text: string) => boolean;

/** A case-insensitive search. Throws on bad syntax, backreferences and lookaround. */
export function compilePattern(source: string): Matcher & { size: number } {
  const pattern = RE2JS.compile(source, RE2JS.CASE_INSENSITIVE);
  // At worst a search takes `size` steps for each character.
  return Object.assign((text: string) => pattern.matcher(text).find(), { size: pattern.programSize() });
}

/**
 * For check and workflow names, in which a slash is an ordinary character. Each read tries thousands of names, for which
 * RE2 is too slow. So the text between two stars takes its first match, in a lookahead that is never entered again.
 */
export function nameGlobs(globs: readonly string[]): Matcher {
  const patterns = globs.map((glob) => {
    const [first, ...rest] = glob
      .replace(/[\\^$.+()[\]{}|]/g, '\\$&')
      .replaceAll('?', '.')
      .split(/\*+/);
    const last = rest.pop();
    const middle = rest.map((part, index) => `(?=(.*?${part}))(?:\\${index + 1})`).join('');
    return new RegExp(`^${first}${middle}${last === undefined ? '' : `.*${last}`}$`, 'isu');
  });
  return (name) => patterns.some((pattern) => pattern.test(name));
}

const PATH_WILDCARDS: Record<string, string> = { '**/': '(?:.*/)?', '**': '.*', '*': '[^/]*', '?': '[^/]' };

/** For paths from the repository's root: `*` stays inside one folder and `**` crosses folders. */
export function pathGlobs(globs: readonly string[]): Matcher {
  if (globs.length === 0) return () => false;
  const sources = globs.map((glob) =>
    glob.replace(/\*\*\/|\*\*|./gsu, (part) => PATH_WILDCARDS[part] ?? RE2JS.quote(part)),
  );
  const pattern = RE2JS.compile(sources.join('|'), RE2JS.CASE_INSENSITIVE | RE2JS.DOTALL);
  return (path) => pattern.matcher(path).matches();
}
