import { expect, it } from '@jest/globals';
import { readBlob, readFiles } from '../../github/repository/contents.ts';
import { useSimulator } from './simulated.ts';

const setUp = useSimulator();

it('reads a blob byte for byte', async () => {
  const bytes = Buffer.from(`\ufeff${'a: ü\r\n'.repeat(20)}`, 'utf16le');
  const { repo, where, client, read } = setUp({ files: { '.pr-shepherdrc.yml': bytes } });
  const { configFile } = await read(repo.openPullRequest());
  expect(bytes.equals(await readBlob(client, where, configFile!.oid))).toBe(true);
});

it('reads text that can be written back unchanged, and refuses the rest', async () => {
  const { repo, where, client } = setUp({
    files: {
      'src/"odd" $name.js': '\ufeffzwölf\r\n',
      'run.sh': { content: 'true\n', mode: '100755' },
      empty: '',
      mark: 'a real \ufffd',
      link: { content: 'run.sh', mode: '120000' },
      image: Buffer.from([1, 0, 2]),
      latin: Buffer.from('zwölf', 'latin1'),
      huge: 'x'.repeat(600_000),
    },
  });
  const expected = {
    'src/"odd" $name.js': { text: '\ufeffzwölf\r\n', mode: '100644' },
    'run.sh': { text: 'true\n', mode: '100755' },
    empty: { text: '', mode: '100644' },
    mark: { text: 'a real \ufffd', mode: '100644' },
    link: { refusal: 'symlink' },
    image: { refusal: 'binary' },
    latin: { refusal: 'binary' },
    huge: { refusal: 'truncated' },
    src: { refusal: 'missing' },
    absent: { refusal: 'missing' },
  };
  expect(Object.fromEntries(await readFiles(client, where, repo.head(), Object.keys(expected)))).toEqual(expected);
});

it('reads twenty files to a query', async () => {
  const paths = Array.from({ length: 21 }, (_, index) => `${index}.txt`);
  const { repo, where, client, asked } = setUp({ files: Object.fromEntries(paths.map((path) => [path, path])) });
  expect([...(await readFiles(client, where, repo.head(), paths)).values()]).toMatchObject(
    paths.map((text) => ({ text })),
  );
  expect(asked()).toEqual(['Files', 'Files']);
});

it('does not take a missing commit for missing files', async () => {
  const { where, client } = setUp();
  await expect(readFiles(client, where, 'f'.repeat(40), ['a'])).rejects.toThrow('has no commit fffffff');
});
