import { describe, expect, it } from '@jest/globals';
import { readSummaries } from '../../../github/pull-request/summaries.ts';
import { useSimulator } from '../simulated.ts';

const setUp = useSimulator();

function stacked() {
  const world = setUp({ ci: () => ({ test: 'success' }) });
  const parent = world.repo.openPullRequest({ branch: 'parent', files: { 'a.txt': '1' } });
  const forkPoint = parent.push({ files: { 'a.txt': '2' } });
  const child = world.repo.openPullRequest({ branch: 'child', base: 'parent', files: { 'b.txt': '1' } });
  return { ...world, parent, forkPoint, child, stackOf: async (pr = child) => (await world.read(pr)).stack };
}

describe("a stack's parent", () => {
  it('is open, then merged, then none once its branch lives on', async () => {
    const { repo, parent, stackOf } = stacked();
    expect(await stackOf()).toEqual({ parent: { number: parent.number, state: 'OPEN' }, dropThrough: null });
    parent.merge({ deleteBranch: false });
    expect(await stackOf()).toEqual({
      parent: { number: parent.number, state: 'MERGED', landedOn: 'main' },
      dropThrough: null,
    });
    repo.pushToBase({ files: { 'c.txt': '1' } }, { branch: 'parent' });
    expect((await stackOf()).parent).toBeNull();
  });

  it("is neither a closed pull request nor a fork's branch of the same name", async () => {
    const { repo, parent, stackOf } = stacked();
    parent.close();
    repo.openPullRequest({ branch: 'parent', fork: true });
    expect((await stackOf()).parent).toBeNull();
  });
});

describe('a merged parent', () => {
  it('gives no new base when its branch is one that lives on', async () => {
    const { repo, read } = setUp();
    const release = repo.openPullRequest({ branch: 'develop', files: { 'a.txt': '1' } });
    const feature = repo.openPullRequest({ base: 'develop', files: { 'b.txt': '1' } });
    release.merge({ deleteBranch: false });
    expect((await read(feature)).stack.parent).toEqual({ number: release.number, state: 'MERGED' });
  });
});

describe('the commits to drop', () => {
  it('are those that the parent replaced, however often, and not those that it kept', async () => {
    const { repo, parent, forkPoint, child, stackOf } = stacked();
    parent.push({ files: { 'a.txt': '3' } });
    parent.push({ files: { 'a.txt': '4' }, amend: true });
    expect((await stackOf()).dropThrough).toBeNull();

    const second = repo.openPullRequest({ base: 'child', files: { 'c.txt': '1' } });
    const replaced = child.headSha;
    child.push({ files: { 'b.txt': '2' }, amend: true });
    child.push({ files: { 'b.txt': '3' }, amend: true });
    expect([(await stackOf(second)).dropThrough, child.commits()[0].parents]).toEqual([replaced, [forkPoint]]);
  });

  it('end where the child branched, though the parent went on, and are worked out once', async () => {
    const { parent, forkPoint, stackOf, asked } = stacked();
    parent.push({ files: { 'a.txt': '3' } });
    parent.merge({ deleteBranch: true });
    expect(await stackOf()).toEqual({ parent: null, dropThrough: forkPoint });
    const before = asked().length;
    expect((await stackOf()).dropThrough).toBe(forkPoint);
    expect(asked().slice(before)).not.toContain('Relatives');
  });

  it('appear when the parent lands after the base was changed by hand', async () => {
    const { parent, child, forkPoint, stackOf } = stacked();
    child.edit({ base: 'main' });
    expect((await stackOf()).dropThrough).toBeNull();
    parent.merge();
    expect((await stackOf()).dropThrough).toBe(forkPoint);
  });

  it('are none when the parent landed on another branch, since its work would be lost', async () => {
    const { repo, parent, child, stackOf } = stacked();
    repo.openPullRequest({ branch: 'release', files: { 'r.txt': '1' } }).close();
    child.edit({ base: 'release' });
    parent.merge();
    expect((await stackOf()).dropThrough).toBeNull();
  });

  it('reach through a parent that landed by way of its own parent', async () => {
    const { repo, parent, child, stackOf } = stacked();
    const grandchild = repo.openPullRequest({ base: 'child', files: { 'c.txt': '1' } });
    const forkPoint = child.headSha;
    child.merge({ deleteBranch: true });
    parent.merge({ deleteBranch: true });
    expect([grandchild.base, (await stackOf(grandchild)).dropThrough]).toEqual(['main', forkPoint]);
  });
});

describe('a child whose new base makes GitHub list its ancestors after its head', () => {
  it('is judged by the checks of its head', async () => {
    const { parent, child, read, client, where } = stacked();
    child.setCheck('own', 'failure');
    parent.merge({ deleteBranch: true });
    const { head, checks } = await read(child);
    expect(head.recentShas.at(-1)).not.toBe(head.sha);
    expect(checks).toContainEqual(expect.objectContaining({ name: 'own', conclusion: 'FAILURE' }));
    expect(await readSummaries(client, [{ ...where, number: child.number }])).toMatchObject([{ ciState: 'FAILURE' }]);
  });
});
