// A stand-in for a coding agent: it mends the price for a failing check, and the name for anything else.
import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';

const SLOW_MS = 180_000;

/** @type {import('../../../core/model/fix.ts').AgentTask} */
const task = JSON.parse(readFileSync(process.env['PR_SHEPHERD_TASK'] ?? '', 'utf8'));
// Its own start-up is the agent's time.
const note = () =>
  `${JSON.stringify({ pr: `${task.repo}#${task.number}`, startedAt: performance.timeOrigin, endedAt: Date.now() })}\n`;
appendFileSync(process.argv[2] ?? '', note());
if (existsSync('slow')) await pause(SLOW_MS);
for (const { kind } of task.items) writeFileSync(kind === 'check' ? 'price.js' : 'name.js', 'mended\n');
const items = task.items.map(({ id }) => ({ id, verdict: 'fixed', note: 'Mended.' }));
writeFileSync(process.env['PR_SHEPHERD_RESULT'] ?? '', JSON.stringify({ summary: 'Mend it', items }));
