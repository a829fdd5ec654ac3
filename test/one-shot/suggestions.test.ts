import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { unifiedDiff } from '../../cli/one-shot/suggestions/unified-diff.ts';
import { cleanEnv } from '../support/machine.ts';
import { commandIn, SOURCE, suggest, useScenes } from './support.ts';

const scene = useScenes();

describe('commit-suggestions', () => {
  it.concurrent('makes one commit that credits each reviewer, and says why it skipped the rest', async () => {
    const files = { 'a.txt': SOURCE, 'run.sh': { content: 'true\n', mode: '100755' } };
    const { repo, pr, json, thread } = scene({ pr: { files } });
    const resolved = thread(suggest('4'), { line: 4 });
    resolved.resolve();
    const cases = [
      [thread(suggest('3'), { line: 3, by: 'second' })],
      [thread(suggest('2', '3!'), { startLine: 2, line: 3 }), /overlaps/],
      [thread(suggest(), { line: 1 })],
      [thread('No code.'), /no suggestion/],
      [resolved, /resolved/],
      [thread(suggest('evil'), { line: 4, by: 'stranger' }), /no write access/],
      [thread(suggest('false'), { path: 'run.sh', line: 1 }), /executable/],
      [{ id: 'gone' }, /no such thread/],
    ] as const;
    const ids = cases.map(([{ id }]) => id);

    const result = await json('commit-suggestions', pr.ref, '--thread-ids', ids.join(','));
    expect(result).toMatchObject({
      ...{ code: 0, pr: pr.number, repo: repo.fullName, applied: true, newHeadSha: pr.headSha },
      commitUrl: expect.stringContaining(pr.headSha),
      postActionInstruction: expect.stringContaining('git pull --ff-only'),
      threads: cases.map(([{ id }, reason]) => ({ id, status: reason ? 'skipped' : 'applied' })),
    });
    for (const [index, [, reason = /^$/]] of cases.entries())
      expect(result.threads[index].reason ?? '').toMatch(reason);
    expect(result.threads[0]).toEqual({ id: ids[0], status: 'applied', path: 'a.txt', author: 'second' });
    expect(pr.file('a.txt')).toBe('two\n3\nfour\n');
    expect(pr.commits().at(-1).message).toMatch(/^Apply 2 .*\n\nCo-authored-by: second .*\nCo-authored-by: reviewer /);
    expect(repo.writes().map(({ kind, details }) => details.threadId ?? kind)).toEqual([
      ...['createCommitOnBranch', ids[0], ids[2]],
    ]);
  });

  it.concurrent("follows the repository's style, and signs off only when told to", async () => {
    const run = async (config: string) => {
      const { repo, pr, run, thread } = scene({ config });
      for (const type of ['feat', 'fix', 'docs']) repo.pushToBase({ message: `${type}: do it` });
      pr.setCheck('DCO', 'success');
      const result = await run('commit-suggestions', pr.ref, '--thread-ids', thread(suggest('2')).id);
      return {
        ...result,
        messages: pr
          .commits()
          .slice(1)
          .map(({ message }) => message),
      };
    };
    expect(await run('')).toMatchObject({ code: 1, stderr: expect.stringContaining('commits.signOff'), messages: [] });
    expect((await run('commits: { signOff: true }')).messages).toEqual([
      expect.stringMatching(
        /^fix: apply a suggestion from review\n\nCo-authored-by: .*\nSigned-off-by: shepherd <.*>$/,
      ),
    ]);
  });

  it.concurrent('commits to the fork that holds the branch', async () => {
    const { pr, json, thread } = scene({ pr: { fork: true, maintainerCanModify: true } });
    const result = await json('commit-suggestions', pr.ref, '--thread-ids', thread(suggest('2')).id);
    expect([result.newHeadSha, pr.file('a.txt')]).toEqual([pr.headSha, 'one\n2\nthree\nfour\n']);
  });

  it.concurrent('loses no commit that is pushed while it works', async () => {
    const { repo, pr, run, thread, written } = scene();
    const { id } = thread(suggest('2'));
    repo.faults.before(() => pr.push({ files: { 'a.txt': 'theirs\n' } }), { operation: 'Files' });
    expect(await run('commit-suggestions', pr.ref, '--thread-ids', id)).toMatchObject({ code: 1, stdout: '' });
    expect([pr.file('a.txt'), written()]).toEqual(['theirs\n', []]);
  });

  it.concurrent('exits 1 when nothing applies, an id is repeated or the tree is dirty', async () => {
    const { pr, run, json, thread, checkOut, written } = scene();
    const { id } = thread(suggest('2'));
    const nothing = await json('commit-suggestions', pr.ref, '--thread-ids=gone');
    expect(nothing).toMatchObject({ code: 1, applied: false, newHeadSha: null, commitUrl: null });
    const repeated = await run('commit-suggestions', pr.ref, `--thread-ids=${id},${id}`);
    expect(repeated).toMatchObject({ code: 1, stderr: expect.stringContaining('duplicate') });
    writeFileSync(join(checkOut(), 'a.txt'), 'mine\n');
    const dirty = await run('commit-suggestions', `--thread-ids=${id}`);
    expect(dirty).toMatchObject({ code: 1, stderr: expect.stringContaining('uncommitted') });
    expect(written()).toEqual([]);
  });
});

describe('commit-suggestion', () => {
  it.concurrent('prints a patch and steps that work, whatever the file and the message are called', async () => {
    const path = `it's $(touch pwned) "é".txt`;
    const message = "Don't $(touch pwned)";
    const { repo, pr, json, thread, checkOut, git, shell, written } = scene({ pr: { files: { [path]: SOURCE } } });
    const { id } = thread(suggest('2', '2½'), { path });
    const folder = checkOut();

    const result = await json('commit-suggestion', '--thread-id', id, '--message', message, '--description=Why.');
    expect(result).toMatchObject({
      ...{ code: 0, pr: pr.number, repo: repo.fullName, threadId: id, path, startLine: 2, endLine: 2 },
      ...{ author: 'reviewer', commitMessage: message, filesToStage: [path] },
      commitBody: expect.stringMatching(/^Why.\n\nCo-authored-by: reviewer /),
    });
    expect([git('status', '--porcelain'), written()]).toEqual(['', []]);

    expect(await shell('git apply', result.patch)).toMatchObject({ code: 0 });
    expect(await shell(commandIn(result.postActionInstructions, 'git --literal'))).toMatchObject({ code: 0 });
    expect(readFileSync(join(folder, path), 'utf8')).toBe('one\n2\n2½\nthree\nfour\n');
    expect(git('log', '-1', '--format=%B')).toBe(`${message}\n\n${result.commitBody}`);
    expect(git('status', '--porcelain')).toBe('');
  });

  it.concurrent('refuses a nested fence, a changed file, another commit and another branch', async () => {
    const { pr, run, thread, checkOut, git } = scene();
    const { id } = thread(suggest('2'));
    const nested = thread(suggest('```js', 'code'), { line: 3 });
    const folder = checkOut();
    async function refusal(threadId) {
      const { code, stdout, stderr } = await run('commit-suggestion', pr.ref, '--thread-id', threadId, '--message=M');
      expect([code, stdout]).toEqual([1, '']);
      return stderr;
    }
    expect(await refusal(nested.id)).toContain('nested or unbalanced');
    writeFileSync(join(folder, 'a.txt'), 'mine\n');
    expect(await refusal(id)).toContain('a.txt has uncommitted changes');
    git('commit', '-am', 'Mine');
    expect(await refusal(id)).toContain('Pull or push first');
    git('switch', '-c', 'other');
    expect(await refusal(id)).toContain(`for the branch ${pr.branch}`);
  });

  const long = Array.from({ length: 12 }, (_, index) => `${index}\n`).join('');
  it.each([
    [long, long.replace('6\n', 'six\n6½\n')],
    ['a\nb', 'a\nc'],
    ['a\nb', 'a'],
    ['a\n', ''],
    ['a\na\na\n', 'a\na\n'],
    ['\ufeffa\r\nb\r\n', '\ufeffa\r\nc\r\n'],
  ])('makes a patch with which git turns %j into %j', (before, after) => {
    const env = cleanEnv();
    const file = join(env['HOME']!, 'f');
    writeFileSync(file, before);
    execFileSync('git', ['apply'], { env, cwd: env['HOME'], input: unifiedDiff('f', before, after), stdio: 'pipe' });
    expect(readFileSync(file, 'utf8')).toBe(after);
  });
});
