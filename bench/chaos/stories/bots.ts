// Review bots. The agent hands up whatever is no numbered remark, so chatter that reaches it spoils the ending.
import type { Story } from './story.ts';

const RABBIT = { by: 'coderabbitai[bot]' };
const CODEX = { by: 'chatgpt-codex-connector[bot]' };
/** `review.maxBotRounds`. */
const BOT_ROUNDS = 3;

function folded(title: string, text: string): string {
  return `<details>\n<summary>${title} (1)</summary><blockquote>\n\n${text}\n\n</blockquote></details>`;
}

function rabbitSays(state: string, text: string): string {
  return `<!-- This is an auto-generated comment: ${state} by coderabbit.ai -->\n\n${text}`;
}

export const REVIEW_BOTS: Story[] = [
  {
    name: 'finding in a body',
    code: 'fine',
    ends: 'ready',
    play: (life) =>
      life.review(RABBIT.by, (remark) => {
        const finding = folded(life.path, `\`2\`: _⚠️ Potential issue_\n\n${remark}`);
        return `**Actionable comments posted: 0**\n\n${folded('⚠️ Outside diff range comments', finding)}`;
      }),
  },
  {
    name: 'chatter',
    code: 'fine',
    ends: 'ready',
    async play({ pr }, { later }) {
      const status = pr.comment(rabbitSays('review in progress', 'Reading the change.'), RABBIT);
      pr.comment('@codex review');
      pr.comment('The bundle grew by 12 bytes.', { by: 'scales[bot]' });
      await later();
      status.edit(rabbitSays('summarize', '## Walkthrough\n\nOne file is new.'));
      pr.comment('Thanks @author, ship it');
    },
  },
  {
    name: 'bot at work',
    code: 'fine',
    ends: 'ready',
    isGreen: ({ pr, remarks }) => pr.isGreen && remarks.length > 0,
    async play(life, { later }) {
      life.pr.react('EYES', CODEX);
      await later().then(later).then(later);
      life.thread('This loses a cent.', CODEX.by);
      life.pr.unreact('EYES', CODEX);
    },
  },
  {
    name: 'bot that is never content',
    code: 'fine',
    ends: 'ready',
    play(life) {
      life.thread('This loses a cent.', CODEX.by);
      life.repo.onWrite(({ kind, number }) => {
        if (kind !== 'push' || number !== life.pr.number) return;
        if (life.remarks.length < BOT_ROUNDS) life.thread('So does this.', CODEX.by);
        else life.pr.reviewComment({ path: life.path, line: 2, body: 'And one more, for a person.', ...CODEX });
      });
    },
  },
];
