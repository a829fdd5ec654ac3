import { describe, expect, it } from '@jest/globals';
import { findPullRequest, readHead } from '../../github/pull-request/lookup.ts';
import { useSimulator } from './simulated.ts';

const setUp = useSimulator();

describe("a branch's pull request", () => {
  it('is told from those of forks with the same branch name, on any page', async () => {
    const { repo, where, github } = setUp();
    const forks = repo.openPullRequests(101, (index) => ({ branch: 'patch-1', fork: true, author: `forker${index}` }));
    const own = repo.openPullRequest({ branch: 'patch-1' });
    const find = (headOwner: string) =>
      findPullRequest(github, { repo: where, branch: { name: 'patch-1', headOwner } });
    expect(await find('acme')).toEqual({ ...where, number: own.number });
    expect((await find('Forker7')).number).toBe(forks[7]!.number);
  });

  it('is not one that was closed', async () => {
    const { repo, where, github } = setUp();
    repo.openPullRequest({ branch: 'old' }).close();
    await expect(findPullRequest(github, { repo: where, branch: { name: 'old' } })).rejects.toThrow(
      `The branch old has no open pull request in ${repo.fullName}.`,
    );
  });
});

describe('a head', () => {
  it("comes with the repository's current name", async () => {
    const { repo, where, client } = setUp();
    const pr = repo.openPullRequest({ title: 'Mend', body: 'Why.' });
    repo.rename('acme/store');
    expect(await readHead(client, { ...where, number: pr.number })).toEqual({
      ref: { ...where, name: 'store', number: pr.number },
      id: pr.id,
      state: 'OPEN',
      isDraft: false,
      headSha: pr.headSha,
      title: 'Mend',
      body: 'Why.',
    });
  });

  it("is not an issue's", async () => {
    const { repo, where, client } = setUp();
    const { number } = repo.openIssue({ title: 'Prices' });
    await expect(readHead(client, { ...where, number })).rejects.toThrow(`${repo.fullName}#${number} was not found`);
  });
});
