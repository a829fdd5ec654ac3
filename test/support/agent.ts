// An agent whose behaviour is a function in the test. The real process only carries the task there and the result back.
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { dirname, join, resolve } from 'node:path';
import { json } from 'node:stream/consumers';
import type { AgentTask } from '../../core/model/fix.ts';
import { tempDir } from './machine.ts';

const RELAY = `
const fs = require('node:fs');
const task = JSON.parse(fs.readFileSync(process.env.PR_SHEPHERD_TASK, 'utf8'));
const run = { task, prompt: fs.readFileSync(0, 'utf8'), cwd: process.cwd(), env: process.env };
require('node:http').request(process.argv[2], { method: 'POST' }, async (response) => {
  const { exitCode = 0, stderr = '', ...result } = await require('node:stream/consumers').json(response);
  fs.writeFileSync(process.env.PR_SHEPHERD_RESULT, JSON.stringify(result));
  process.stderr.write(stderr, () => process.exit(exitCode));
}).end(JSON.stringify(run));
`;

export interface AgentRun {
  task: AgentTask;
  prompt: string;
  env: Record<string, string>;
  /** Counts from 1, for each repository. */
  number: number;
  /** Whether the agent's process has ended. */
  hasEnded: boolean;
  read(path: string): string | null;
  /** Null deletes a file. */
  write(files: Record<string, string | null>): void;
  /** A result that gives every item this verdict. */
  all(verdict: string, note?: string): { summary: string; items: { id: string; verdict: string; note: string }[] };
}

export type AgentScript = (run: AgentRun) => object | Promise<object>;

/** The commonest agent: it writes these files and says that everything is fixed. `more` joins its result. */
export function writes(files: Record<string, string | null>, more = {}): AgentScript {
  return (run) => {
    run.write(files);
    return { ...run.all('fixed', 'Done as asked.'), costUsd: 0.25, ...more };
  };
}

export async function startAgents() {
  const scripts = new Map<string, AgentScript>();
  const runs: AgentRun[] = [];
  const runsIn = (repo: string) => runs.filter(({ task }) => task.repo === repo);

  const server = createServer((request, response) => {
    void json(request).then(async (body) => {
      const { task, prompt, cwd, env } = body as Pick<AgentRun, 'task' | 'prompt' | 'env'> & { cwd: string };
      const run: AgentRun = {
        ...{ task, prompt, env, number: runsIn(task.repo).length + 1, hasEnded: false },
        read: (path) => (existsSync(resolve(cwd, path)) ? readFileSync(resolve(cwd, path), 'utf8') : null),
        write(files) {
          for (const [path, text] of Object.entries(files)) {
            mkdirSync(dirname(join(cwd, path)), { recursive: true });
            if (text === null) rmSync(join(cwd, path));
            else writeFileSync(join(cwd, path), text);
          }
        },
        all: (verdict, note = '') => ({
          summary: 'Mend it',
          items: task.items.map(({ id }) => ({ id, verdict, note })),
        }),
      };
      runs.push(run);
      request.socket.on('close', () => (run.hasEnded = true));
      response.end(JSON.stringify((await scripts.get(task.repo)?.(run)) ?? { exitCode: 1 }));
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const relay = join(tempDir(), 'agent.cjs');
  writeFileSync(relay, RELAY);

  return {
    /** For `agent.command`. */
    command: [process.execPath, relay, `http://127.0.0.1:${(server.address() as AddressInfo).port}`],
    script: (repo: string, script: AgentScript) => void scripts.set(repo, script),
    runsIn,
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}
