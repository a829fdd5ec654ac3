// A coding agent without a model, speaking the command protocol. Its argument is a folder: it leaves a copy of all that
// it was given there, and waits for as long as the folder holds a file named `hold`.
import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';

const { env } = process;
const desk = process.argv[2] ?? '';
/** @type {import('../../core/model/fix.ts').AgentTask} */
const task = JSON.parse(readFileSync(env['PR_SHEPHERD_TASK'] ?? '', 'utf8'));
const source = `code-${task.number}.txt`;

/** @param {(text: string) => string} change */
function edit(change) {
  writeFileSync(source, change(readFileSync(source, 'utf8')));
}

/** @param {import('../../core/model/fix.ts').TaskItem} item */
function verdictOn({ kind, name, text }) {
  const remark = text.match(/remark \d+/g)?.at(-1);
  // A gate only repeats another job's failure.
  if (name === 'gate') return 'needs_human';
  if (kind === 'check')
    edit((code) => (code.includes('broken') ? code.replace('broken', 'mended') : `${code}a guess\n`));
  else if (kind === 'conflict') edit((code) => code.replace(/^[<=>|]{7}.*\n/gm, ''));
  else if (/redesign|for a person/.test(text) || (!remark && kind !== 'thread')) return 'needs_human';
  else if (text.includes('wonder')) return 'acknowledged';
  // One line for each remark, so that work done twice shows in the file.
  else appendFileSync(`done-${task.number}.txt`, `${remark}\n`);
  return 'fixed';
}

writeFileSync(
  join(desk, `${Date.now()}-${process.pid}.json`),
  JSON.stringify({ task, env, prompt: readFileSync(0, 'utf8') }),
);
do await pause(200);
while (existsSync(join(desk, 'hold')));
if (readFileSync(source, 'utf8').includes('cursed')) process.kill(process.pid, 'SIGKILL');
const items = task.items.map((item) => ({ id: item.id, verdict: verdictOn(item), note: 'See the change.' }));
writeFileSync(env['PR_SHEPHERD_RESULT'] ?? '', JSON.stringify({ summary: 'Mend it', costUsd: 0.1, items }));
