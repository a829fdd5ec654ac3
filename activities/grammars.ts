// Loads tree-sitter and its grammars, each when a diff first needs it. The build puts them in dist/grammars.
import { readFile } from 'node:fs/promises';
import { gunzipSync } from 'node:zlib';
import type { Language as Grammar, Node, Parser } from 'web-tree-sitter';
import { hasGrammar, languageOf, type Language } from '../core/change/guards/code/languages.ts';
import type { Literal, Parse } from '../core/change/guards/code/lines.ts';
import type { FileDiff } from '../core/change/guards/diff.ts';
import { isJudged } from '../core/change/guards/weigh.ts';

const LITERAL =
  /^(?:\w*comment|(?:\w+_)?string(?:_literal)?|char(?:acter|_literal|acter_literal)|rune_literal|regex|interpolated_string_expression|heredoc(?:_body)?|nowdoc)$/;
/** What is left of a comment or a string that the parser did not see as one. */
const STRAY = /["`]|(?<![&<]|[,+:] )'|\/[/*]|\*\/|(?:^|\s)# /;
/** The parser reports progress every hundred steps. Counted, and not timed, so that a verdict never depends on load. */
const MAX_PROGRESS_REPORTS = 20_000;

let runtime: Promise<{ parser: Parser; load: (bytes: Uint8Array) => Promise<Grammar> }> | undefined;
const grammars = new Map<Language, Promise<Grammar>>();

async function start(): NonNullable<typeof runtime> {
  const treeSitter = await import('web-tree-sitter');
  await treeSitter.Parser.init();
  return { parser: new treeSitter.Parser(), load: (bytes) => treeSitter.Language.load(bytes) };
}

/** A parser for the languages of these files. It gives up once a diff has cost it too much, and the fallback goes on. */
export async function parserFor(files: FileDiff[]): Promise<Parse> {
  const languages = new Set(files.filter(isJudged).map(({ path }) => languageOf(path)));
  const wanted = [...languages].filter(hasGrammar);
  if (wanted.length === 0) return () => null;
  const { parser, load } = await (runtime ??= start());
  const loaded = new Map<Language, { grammar: Grammar; types: string[] }>();
  for (const language of wanted) {
    const file = new URL(`../dist/grammars/${language}.wasm.gz`, import.meta.url);
    const loading = grammars.get(language) ?? readFile(file).then((packed) => load(gunzipSync(packed)));
    grammars.set(language, loading);
    const grammar = await loading;
    loaded.set(language, { grammar, types: grammar.types.filter((type) => LITERAL.test(type)) });
  }

  let reports = 0;
  return (language, text) => {
    const { grammar, types = [] } = loaded.get(language) ?? {};
    if (!grammar || reports > MAX_PROGRESS_REPORTS) return null;
    const progressCallback = (): boolean => ++reports > MAX_PROGRESS_REPORTS;
    const tree = parser.setLanguage(grammar).parse(`${text}\n`, null, { progressCallback });
    if (!tree) return null;
    try {
      const literals = outermost(tree.rootNode.descendantsOfType(types));
      // A hunk is rarely whole, so errors are usual. They matter only if they cost a comment or a string.
      return tree.rootNode.hasError && hasStrays(text, literals) ? null : literals;
    } finally {
      tree.delete();
    }
  };
}

function outermost(nodes: Node[]): Literal[] {
  const literals: Literal[] = [];
  for (const node of nodes) {
    // TypeScript's keyword `string` has the name of a literal, but is no named node.
    if (!node.isNamed || node.startIndex < (literals.at(-1)?.end ?? 0)) continue;
    literals.push({
      kind: node.type.endsWith('comment') ? 'comment' : 'string',
      start: node.startIndex,
      end: node.endIndex,
    });
  }
  return literals;
}

function hasStrays(text: string, literals: Literal[]): boolean {
  const starts = [0, ...literals.map(({ end }) => end)];
  return starts.some((from, index) => STRAY.test(text.slice(from, literals[index]?.start)));
}
