// Runs the model of CI over a folder of repositories, each a folder that holds `.github/workflows`.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_SETTINGS } from '../config/defaults.ts';
import { githubContext, jobPredictor, type PullRequestFacts } from '../core/ci/actions/conditions.ts';
import { findJob } from '../core/ci/actions/jobs.ts';
import { legsOf } from '../core/ci/actions/matrix.ts';
import { WORKFLOW_FOLDER, type WorkflowFolder } from '../core/ci/actions/model.ts';
import { predictWorkflows } from '../core/ci/actions/predict.ts';
import { createMemoryShelf } from '../github/snapshot/shelf.ts';
import { readFolder } from '../github/snapshot/workflow-files.ts';

/** Each repository gets a pull request for each of these, as a draft and not. */
const CHANGES = [['README.md'], ['src/index.js', 'test/index.test.js']];

const [root, ...flags] = process.argv.slice(2);
if (!root || !existsSync(root)) {
  console.error('Usage: npm run score-workflows -- FOLDER [--verbose]. FOLDER holds one folder for each repository.');
  process.exit(2);
}

const shares = new Map<string, [hits: number, all: number]>();

function tally(what: string, isHit: boolean, remark: string | false): void {
  const [hits, all] = shares.get(what) ?? [0, 0];
  shares.set(what, [hits + Number(isHit), all + 1]);
  if (remark && flags.includes('--verbose')) console.log(remark);
}

function read(repository: string): Promise<WorkflowFolder> {
  const listed = readdirSync(join(repository, WORKFLOW_FOLDER)).flatMap((name) => {
    const path = `${WORKFLOW_FOLDER}/${name}`;
    const stats = statSync(join(repository, path), { throwIfNoEntry: false });
    return stats?.isFile() ? [{ path, oid: path, byteSize: stats.size }] : [];
  });
  const texts = (files: { path: string }[]): Promise<string[]> =>
    Promise.resolve(files.map(({ path }) => readFileSync(join(repository, path), 'utf8')));
  return readFolder(listed, texts, createMemoryShelf());
}

function scorePredictions(pr: PullRequestFacts): void {
  const circumstances = { events: DEFAULT_SETTINGS.checks.ciTriggerEvents, ciStartedAt: null, leftDraft: false };
  for (const { file, event, prediction, why } of predictWorkflows(pr, circumstances)) {
    const isUnknown = prediction === 'unknown';
    tally('Predictions for a workflow that are unknown', isUnknown, isUnknown && `${pr.ref.name} ${file.path}: ${why}`);
    if (prediction !== 'will' || !event) continue;
    const predict = jobPredictor(file, { github: githubContext(pr, event) });
    for (const job of file.jobs) tally('Predictions for a job that are unknown', predict(job) === 'unknown', false);
  }
}

const names = readdirSync(root).filter((name) => existsSync(join(root, name, WORKFLOW_FOLDER)));
for (const name of names) {
  const head = await read(join(root, name));
  tally('Folders read', !head.problem, head.problem !== null && `${name}: ${head.problem}`);
  for (const file of head.files) {
    tally('Files read', !file.problem, file.problem !== null && `${name} ${file.path}: ${file.problem}`);
    for (const job of file.jobs.filter(({ uses }) => !uses)) {
      for (const check of (legsOf(job) ?? []).flatMap((leg) => leg.name ?? [])) {
        const isFound = findJob(head.files, file, check)?.job === job;
        tally("Checks' names that lead back to their job", isFound, !isFound && `${name} ${file.path}: ${check}`);
      }
    }
  }
  const [owner = name, repository = name] = name.split('+');
  for (const changedPaths of CHANGES) {
    for (const isDraft of [true, false]) {
      scorePredictions({
        ...{ ref: { host: 'github.com', owner, name: repository, number: 1 }, title: 'Mend it', labels: [], isDraft },
        author: { login: 'author', isBot: false, databaseId: null, name: null },
        ...{ head: { name: 'mend', isFork: false }, base: { name: 'main' } },
        workflows: { head, base: null, baseCommittedAt: 0, changedPaths, disabled: [] },
      });
    }
  }
}

console.log(`Repositories: ${names.length}`);
for (const [what, [hits, all]] of shares)
  console.log(`${what}: ${hits} of ${all} (${((100 * hits) / all).toFixed(1)}%)`);
