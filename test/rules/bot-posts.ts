// Bodies in the layouts that review bots use. The words are our own.
const details = (title: string, ...inside: string[]) =>
  `<details>\n<summary>${title}</summary><blockquote>\n\n${inside.join('\n\n')}\n\n</blockquote></details>`;
const quoted = (text: string) => text.replace(/^/gm, '> ');

export const RABBIT = 'coderabbitai[bot]';
export const COPILOT = 'copilot-pull-request-reviewer[bot]';
export const CODEX = 'chatgpt-codex-connector[bot]';

export const TAX = '**The tax is added twice.**\n\n`total` already includes it.';
export const ROUNDING = '**Rounding loses a cent.**\n\n```js\n> 0.1 + 0.2\n</details>\n`7-7`: not a place\n```';

export const rabbitPoint = (lines: string, text: string) =>
  `\`${lines}\`: _⚠️ Potential issue_ | _🟠 Major_\n\n${text}\n\n${details('🤖 Prompt for AI Agents', '```\nBOILERPLATE\n```')}`;

export const rabbitSection = (title: string, path: string, ...points: string[]) =>
  details(`${title} (${points.length})`, details(`${path} (${points.length})`, points.join('\n\n---\n\n')));

export const rabbitReview = (...sections: string[]) =>
  ['**Actionable comments posted: 0**', ...sections, details('📜 Review details', 'BOILERPLATE')].join('\n\n');

export const outsideDiff = (...points: string[]) =>
  quoted(
    `[!CAUTION]\nSome are outside the diff.\n\n${rabbitSection('⚠️ Outside diff range comments', 'src/cart.js', ...points)}`,
  );

export const rabbitStatus = (state: string, text: string) =>
  `<!-- This is an auto-generated comment: ${state} by coderabbit.ai -->\n\n${text}`;

export const codexStatus = (status: string) =>
  `<!-- codex-pull-request-review-summary -->\n| Review | Status |\n| --- | --- |\n| **Code Review** | **${status}** |`;

/** Each says `TAX`, of line 12 of src/cart.js, beside the word BOILERPLATE. */
export const LAYOUTS: [name: string, by: string, kind: 'review' | 'comment', body: string][] = [
  ['outside the diff', RABBIT, 'review', rabbitReview(outsideDiff(rabbitPoint('12-14', TAX)))],
  [
    'minor',
    RABBIT,
    'review',
    rabbitReview(rabbitSection('🟡 Minor comments', 'src/cart.js-12-14', rabbitPoint('12-14', TAX))),
  ],
  [
    'that failed to post',
    RABBIT,
    'review',
    rabbitReview(rabbitSection('🛑 Comments failed to post', 'src/cart.js', `12-14: ${TAX}`)),
  ],
  [
    'under a title in bold',
    RABBIT,
    'review',
    rabbitReview(
      quoted(
        `**⚠️ Outside diff range comments (1)**\n\n${details('<em>Major</em> · Tax', '`src/cart.js:12-14`', TAX)}`,
      ),
    ),
  ],
  [
    'suppressed',
    COPILOT,
    'review',
    `## Pull request overview\n\nBOILERPLATE, and generated no new comments.\n\n${details('Suppressed comments (1)', `**src/cart.js:12**\n* ${TAX}`)}`,
  ],
  [
    'suppressed, under a heading',
    COPILOT,
    'review',
    `### 🔵 Needs a closer look\n\n${details('Review details', '### Suppressed comments (1)', '**src/cart.js:12**', TAX, '- **Files reviewed:** BOILERPLATE')}`,
  ],
  [
    'missed before',
    COPILOT,
    'review',
    `<!-- ccr-overview-v2 -->\n**Findings:** None\n\n${details('<strong>Previously missed (1)</strong>', 'BOILERPLATE', details('<img alt="Low"> Tax', '`src/\u200bcart.js:12`', TAX))}`,
  ],
  [
    'after a permalink',
    CODEX,
    'review',
    `### 💡 Codex Review\n\nhttps://github.example/acme/shop/blob/abc1234/src/cart.js#L12-L14\n${TAX}\n\n<!-- codex-code-review-finding:v1 -->\n\n${details('ℹ️ About Codex in GitHub', 'BOILERPLATE')}`,
  ],
  [
    'in a list, after its title',
    'greptile-apps[bot]',
    'comment',
    `<!-- greptile_outside_diff -->\n\n<h3>Comments Outside Diff</h3>\n\nThese findings could not be posted inline. BOILERPLATE\n\n- <img alt="P1">&nbsp;**Tax** \`src/cart.js:12\` <a href="https://github.example/x">▶</a>\n\n  ${TAX}`,
  ],
  [
    'under a heading that ends in its place',
    'devin-ai-integration[bot]',
    'review',
    details('1 issue in files not directly in the diff', '### Tax (`src/cart.js:12-14`)', TAX),
  ],
  [
    'additional',
    'greptile-apps[bot]',
    'comment',
    details(
      'Additional Comments (1)',
      `1. \`src/cart.js\`, line 12-14 ([link](https://github.example/x))\n\n${TAX}`,
      details('Prompt To Fix With AI', 'BOILERPLATE'),
    ),
  ],
];
