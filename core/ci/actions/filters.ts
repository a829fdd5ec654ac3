// The branch and path filters of a workflow's events. Their syntax is GitHub's own: `?` and `+` repeat what precedes.

interface Atom {
  accepts(char: string): boolean;
  isOptional: boolean;
  repeats: boolean;
  /** For `**` before a slash, which may stand for no folder at all. */
  skipsSlash?: true;
}

const PIECE = /\*\*(?=\/)|\*\*|\*|(\[[^\]]+\]|\\.|.)([?+]?)/gsu;

function atomsOf(pattern: string): Atom[] {
  return Array.from(pattern.matchAll(PIECE), ({ 0: piece, 1: one, 2: repeat, index }): Atom => {
    if (one === undefined) {
      const star = { accepts: (char: string) => piece === '**' || char !== '/', isOptional: true, repeats: true };
      return pattern.startsWith('**/', index) ? { ...star, skipsSlash: true } : star;
    }
    return { accepts: acceptorOf(one), isOptional: repeat === '?', repeats: repeat === '+' };
  });
}

function acceptorOf(piece: string): Atom['accepts'] {
  if (!/^\[.+\]$/s.test(piece)) return (char) => char === piece.replace(/^\\(?=.)/s, '');
  const ranges = [...piece.slice(1, -1).matchAll(/(.)(?:-(.))?/gs)];
  return (char) => ranges.some(([, from = '', to = from]) => char >= from && char <= to);
}

/** Follows every way through the pattern at once, because a repository's pattern must not be able to backtrack. */
function matches(atoms: Atom[], text: string): boolean {
  const widen = (places: Set<number>): Set<number> => {
    for (const at of places) if (atoms[at]?.isOptional) places.add(at + 1);
    return places;
  };
  const enter = (places: Set<number>, at: number): void => {
    places.add(at);
    if (atoms[at]?.skipsSlash) enter(places, at + 2);
  };
  let places = new Set<number>();
  enter(places, 0);
  for (const char of text) {
    const next = new Set<number>();
    for (const at of widen(places)) {
      if (!atoms[at]?.accepts(char)) continue;
      if (atoms[at].repeats) next.add(at);
      enter(next, at + 1);
    }
    if (next.size === 0) return false;
    places = next;
  }
  return widen(places).has(atoms.length);
}

/** Of the patterns that match, the last decides, and one that starts with `!` decides against. */
function selector(patterns: string[]): (text: string) => boolean {
  const compiled = patterns.map((pattern) => ({
    selects: !pattern.startsWith('!'),
    atoms: atomsOf(pattern.replace(/^!/, '')),
  }));
  return (text) => compiled.findLast(({ atoms }) => matches(atoms, text))?.selects ?? false;
}

/** Whether any of the names gets through a pair of filters such as `paths` and `paths-ignore`. */
export function passesFilter(names: string[], wanted: string[] | undefined, ignored: string[] | undefined): boolean {
  if (wanted) return names.some(selector(wanted));
  if (!ignored) return true;
  const isIgnored = selector(ignored);
  return names.some((name) => !isIgnored(name));
}
