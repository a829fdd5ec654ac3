// Reads a commitlint config as text. It is the repository's code, so it never runs, and what it computes stays unknown.

/** In the order in which commitlint looks for them. */
export const COMMITLINT_FILES = [
  'package.json',
  ...['', '.json', '.yaml', '.yml', '.js', '.cjs', '.mjs', '.ts', '.cts', '.mts'].map((end) => `.commitlintrc${end}`),
  ...['js', 'cjs', 'mjs', 'ts', 'cts', 'mts'].map((end) => `commitlint.config.${end}`),
];

export interface LintRule {
  when: 'always' | 'never';
  /** Empty when the rule takes none, or computes them. */
  values: string[];
}

/** By name, the rules that are on. */
export type LintRules = Partial<Record<(typeof RULE_NAMES)[number], LintRule>>;

const RULE_NAMES = [
  'type-enum',
  'scope-enum',
  'scope-empty',
  'subject-case',
  'subject-full-stop',
  'subject-max-length',
  'header-max-length',
  'body-empty',
  'body-max-line-length',
  'references-empty',
  'signed-off-by',
  'trailer-exists',
] as const;

const always = (values: string): LintRule => ({ when: 'always', values: values.split(' ') });
const SHARED: LintRules = { 'subject-case': { when: 'never', values: ['sentence-case'] } };
const PRESETS: [name: RegExp, rules: LintRules][] = [
  [
    /config-angular/,
    {
      ...SHARED,
      'type-enum': always('build ci docs feat fix perf refactor revert style test'),
      'header-max-length': always('72'),
    },
  ],
  [
    /config-conventional/,
    {
      ...SHARED,
      'type-enum': always('build chore ci docs feat fix perf refactor revert style test'),
      'header-max-length': always('100'),
      'body-max-line-length': always('100'),
    },
  ],
];

const MAX_LENGTH = 100_000;
const QUOTED = /'[^'\n]{0,500}'|"[^"\n]{0,500}"|`[^`\n]{0,500}`/.source;
const SCRIPT_TOKEN = new RegExp(String.raw`${QUOTED}|//.*|/\*[^]*?(?:\*/|$)|[\w$]+(?:\.[\w$]+)*|[[\]{}():=]`, 'g');
const YAML_TOKEN = new RegExp(String.raw`${QUOTED}|#.*|[\w@.][\w@./-]*|[[\]{}:]`, 'g');

const isQuoted = (token: string): boolean => /^['"`]/.test(token);
const unquoted = (token: string): string => (isQuoted(token) ? token.slice(1, -1) : token);

/** Null when none of the files, given by name, configures commitlint. */
export function readCommitlint(files: Record<string, string>): LintRules | null {
  for (const name of COMMITLINT_FILES) {
    const text = name === 'package.json' ? sectionOf(files[name]) : files[name];
    if (text) return readRules(text.slice(0, MAX_LENGTH), /\.[cm]?[jt]s$/.test(name));
  }
  return null;
}

function sectionOf(packageJson = '{}'): string | undefined {
  try {
    return JSON.stringify((JSON.parse(packageJson) as { commitlint?: unknown }).commitlint);
  } catch {
    return undefined;
  }
}

function readRules(text: string, isScript: boolean): LintRules {
  const tokens = (text.match(isScript ? SCRIPT_TOKEN : YAML_TOKEN) ?? []).filter(
    (token) => !/^(?:#|\/[/*])/.test(token),
  );
  const rules = { ...PRESETS.find(([name]) => tokens.some((token) => name.test(token)))?.[1] };
  for (const name of RULE_NAMES) {
    const at = tokens.findIndex((token, index) => unquoted(token) === name && tokens[index + 1] === ':');
    if (at < 0) continue;
    const [level = '', when = '', ...rest] = listAt(tokens, at + 2);
    if (!/^[12]$|Error$|Warning$/.test(level)) delete rules[name];
    else {
      const values = isScript ? literalsOf(rest, tokens) : rest;
      rules[name] = { when: unquoted(when) === 'never' ? 'never' : 'always', values: values.map(unquoted) };
    }
  }
  return rules;
}

/** The words of the list that starts at `from`, flattened. One without brackets ends at the next key. */
function listAt(tokens: string[], from: number): string[] {
  const isBracketed = tokens[from] === '[';
  const words: string[] = [];
  for (let index = from, depth = 0; index < tokens.length; index++) {
    const token = tokens[index] ?? '';
    if (depth === 0 && (isBracketed ? index > from : tokens[index + 1] === ':')) break;
    if (token === '[') depth++;
    else if (token === ']') depth--;
    else words.push(token);
  }
  return words;
}

/** Follows a constant to its literal. What else is computed is left out. */
function literalsOf(words: string[], tokens: string[]): string[] {
  const isLiteral = (word: string): boolean => isQuoted(word) || /^\d+$/.test(word);
  const follow = (name: string): string[] => {
    const at = tokens.findIndex((token, index) => token === name && tokens[index + 1] === '=');
    if (at < 0) return [];
    return tokens[at + 2] === '[' ? listAt(tokens, at + 2) : tokens.slice(at + 2, at + 3);
  };
  const values = words.slice(0, 500).flatMap((word) => (isLiteral(word) ? [word] : follow(word)));
  return [...words, ...values].some((word) => word === '(' || word === '{') ? [] : values.filter(isLiteral);
}
