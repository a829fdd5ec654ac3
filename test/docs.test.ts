import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, it } from '@jest/globals';

const root = new URL('../', import.meta.url);
const pages = readdirSync(new URL('docs', root), { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);
const prose = (page: URL) => readFileSync(page, 'utf8').replace(/^ *```[^]*?^ *```/gm, '');

const anchorsOf = (page: URL) =>
  prose(page)
    .match(/(?<=^#+ ).*/gm)
    .map(
      (heading) =>
        `#${heading
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-')}`,
    );

it.each(['README.md', ...pages])('%s links only to what exists', (name) => {
  const page = new URL(name, root);
  const links = prose(page).match(/(?<=\]\()(?!https?:)[^)\s]+/g) ?? [];
  const broken = links.filter((link) => {
    const target = new URL(link, page);
    return !existsSync(target) || (target.hash && !anchorsOf(target).includes(target.hash));
  });
  expect(broken).toEqual([]);
});

it('lists every page in the README', () => {
  const readme = prose(new URL('README.md', root));
  expect(pages.filter((page) => !readme.includes(`](${page})`))).toEqual([]);
});

it('names only pages that exist in code, messages and deploy files', () => {
  const search = ['grep', '-ohE', 'docs/[a-z/-]+\\.md', '--', '.', ':!test', ':!docs'];
  const named = execFileSync('git', search, { cwd: root, encoding: 'utf8' }).trim().split('\n');
  expect(named).toContain('docs/develop/architecture.md');
  expect(named.filter((page) => !pages.includes(page))).toEqual([]);
});
