// The ways in which bots say where a finding is.

export interface Place {
  path: string | null;
  /** The first line, where a range is given. */
  line: number | null;
}

const PATH = String.raw`(?<path>[^\s\x60*:][^\x60*:]{0,300})`;
const LINES = String.raw`L?(?<line>\d{1,7})(?:[-–]L?\d{1,7})?`;

/** Each opens a line, which may go on with the finding's first words. */
const FORMS = [
  // `12-14`: under the name of its file
  String.raw`(?:Line range hint )?\x60${LINES}\x60:`,
  String.raw`${LINES}:(?= [_*])`,
  // **src/cart.js:12** or `src/cart.js:12-14`
  String.raw`[*\x60]{1,3}${PATH}:${LINES}[*\x60]{1,3}(?::|$| [-–—])`,
  // `src/cart.js`, line 12 ([link](…))
  String.raw`[*\x60]{1,3}${PATH}[*\x60]{1,3},? \(?lines? ${LINES}\)?:?(?: \(\[link\]\(\S{1,1000}\)\))?`,
  String.raw`[*\x60]{1,3}(?<path>[\w@./-]{1,300}\.[a-z]{1,8})[*\x60]{1,3}(?: \(\[link\]\(\S{1,1000}\)\))?$`,
  String.raw`\*\*\x60${PATH}\x60\*\*$`,
  String.raw`(?<path>[\w@./-]{1,300}\.\w{1,8}):${LINES}(?::|$| [-–—])`,
  String.raw`https?://\S{1,200}?/blob/[0-9a-f]{7,40}/(?<path>[^\s#]{1,500})#${LINES}$`,
  // - **Its title** `src/cart.js:12`, or ### Its title (`src/cart.js:12`)
  String.raw`(?<title>(?:<img [^<>]{0,300}>(?:&nbsp;| ))?\*\*.{1,300}?\*\*) \(?\[?\x60${PATH}:${LINES}\x60(?:\]\(\S{1,1000}\))?\)?(?: <a [^<>]{0,1000}>.{0,4}</a>)?`,
  String.raw`(?<=# )(?<title>.{1,300}?) \(\x60${PATH}:${LINES}\x60\)$`,
].map((form) => new RegExp(String.raw`^(?:\d{1,3}\. |[-*] |#{1,6} )?${form}`));

export function placeAtStart(line: string): { place: Place; rest: string } | null {
  const text = line.trimEnd();
  for (const form of FORMS) {
    const found = form.exec(text);
    if (!found) continue;
    const { path = null, line: number, title = '' } = found.groups ?? {};
    const place = {
      path: path && text.startsWith('http') ? decoded(path) : path,
      line: number ? Number(number) : null,
    };
    return { place, rest: (title + text.slice(found[0].length)).trim() };
  }
  return null;
}

/** The file that a title such as `src/cart.js (2)` gathers findings for. */
export function fileOfGroup(title: string): string | null {
  return /^(.{1,300}?)(?:-\d{1,7}-\d{1,7})? \(\d{1,4}\)$/.exec(title)?.[1]?.replace(/[`\\]/g, '') ?? null;
}

function decoded(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}
