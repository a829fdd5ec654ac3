import * as z from 'zod';
import { readAnswer } from '../files.ts';
import type { Exit } from '../process.ts';
import { Cost, parseJson, Tokens } from '../result.ts';
import { type Adapter, type CliReport, lastLines } from './adapter.ts';

const EX_TEMPFAIL = 75;
const EX_NOPERM = 77;

const Spending = z.object({ costUsd: Cost, tokens: Tokens });

export const command: Adapter = {
  program: [],
  installHint: 'Correct agent.command, or make that file executable.',
  loginHint: 'Log it in on the worker, or name its key in agent.env.',
  variables: [],
  delivery: 'Write to the file that the environment variable PR_SHEPHERD_RESULT names',

  plan: ({ resultFile }) => ({ args: [], hosts: [], read: (exit) => read(exit, resultFile) }),
};

async function read({ code, stdout, stderr }: Exit, resultFile: string): Promise<CliReport> {
  const answer = await readAnswer(resultFile);
  const spending = 'text' in answer ? Spending.safeParse(parseJson(answer.text)).data : {};
  if (code === 0) return { answer, ...spending };
  const cause = code === EX_TEMPFAIL ? 'usage-limit' : code === EX_NOPERM ? 'login' : undefined;
  return { answer, ...spending, cause, error: `${lastLines(stdout)}\n${lastLines(stderr)}` };
}
