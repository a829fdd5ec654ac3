// Real toolchains on small projects that need no registry. `.ci/run` installs those that a machine lacks.
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { describe, expect, jest } from '@jest/globals';
import { hasBubblewrap } from '../agent/stand-ins.ts';
import { written } from '../scenarios/support.ts';
import { writes } from '../support/agent.ts';
import { cleanEnv, findProgram, itWith } from '../support/machine.ts';
import { useWorld } from '../support/world.ts';
import { ciRunning, originsIn, PATIENCE_MS, runIn, workflow, WORKFLOW } from './support.ts';

const folders = ['go', 'cargo', 'ruff'].flatMap((name) => findProgram(name) ?? []).map((path) => dirname(path));
const env = {
  PATH: [cleanEnv()['PATH'], ...folders].join(delimiter),
  RUSTUP_HOME: process.env['RUSTUP_HOME'] ?? join(homedir(), '.rustup'),
};
jest.setTimeout(PATIENCE_MS);
const world = useWorld({ patienceMs: PATIENCE_MS, env, settings: { agent: { sandbox: 'required' } } });

const crate = (name: string, dependencies = '') =>
  `[package]\nname = "${name}"\nversion = "0.1.0"\nedition = "2021"\n\n[dependencies]\n${dependencies}`;

const PROJECTS = [
  {
    needs: 'ruff',
    files: {
      'test_price.py':
        'import unittest\n\nimport price\n\n\nclass Price(unittest.TestCase):\n    def test_total(self):\n        self.assertEqual(price.TOTAL, 110)\n',
    },
    source: (value: string) => ({ 'price.py': `TOTAL = ${value}\n` }),
    test: 'python3 -m unittest',
    format: 'ruff format --check .',
  },
  {
    needs: 'go',
    files: {
      'go.mod': 'module shop\n\ngo 1.19\n',
      'main.go': 'package main\n\nfunc main() {\n\tif total != 110 {\n\t\tpanic("the total is wrong")\n\t}\n}\n',
    },
    source: (value: string) => ({ 'price.go': `package main\n\nconst total = ${value}\n` }),
    test: 'go run .',
    format: 'test -z "$(gofmt -l .)"',
  },
  {
    needs: 'cargo',
    files: {
      'Cargo.toml': crate('shop'),
      'tests/price.rs': '#[test]\nfn total() {\n    assert_eq!(shop::TOTAL, 110);\n}\n',
    },
    source: (value: string) => ({ 'src/lib.rs': `pub const TOTAL: u32 = ${value};\n` }),
    test: 'cargo test --test price',
    format: 'cargo fmt --all -- --check',
  },
];

describe.each(PROJECTS)('with $needs', ({ needs, files, source, test: step, format }) => {
  const test = itWith(`bubblewrap and ${needs}`, hasBubblewrap && findProgram(needs)).concurrent;
  const repoWith = (script: string, agent?) =>
    world.createRepo({
      files: { ...files, ...source('110'), [WORKFLOW]: workflow([script]) },
      ci: ciRunning(script, { env }),
      agent,
    });

  test('a wrong fix and then a right one make one push', async () => {
    const repo = repoWith(step, (run) => writes(source(`100 + ${5 * run.number}`))(run));
    const pr = repo.openPullRequest({ draft: true, files: source('100') });

    const state = await (await world.watch(pr)).ends();

    expect([written(pr), state.spent.agentRuns]).toEqual(['push, describe, ready', 2]);
    expect(originsIn(state)).toEqual([{ madeBy: ['agent'], proven: true, commands: [step] }]);
    expect(['Cargo.lock', 'target/CACHEDIR.TAG'].map((path) => pr.file(path))).toEqual([undefined, undefined]);
  });

  test("the formatter's failure costs no agent run", async () => {
    const pr = repoWith(format).openPullRequest({ draft: true, files: source('   111') });

    const state = await (await world.watch(pr)).ends();

    expect([written(pr), state.spent.agentRuns]).toEqual(['push, describe, ready', 0]);
    expect(Object.keys(source('')).map((path) => pr.file(path))).toEqual(Object.values(source('111')));
    expect(originsIn(state)).toEqual([{ madeBy: ['tool'], proven: true, commands: [format] }]);
  });
});

describe('a lock file', () => {
  const test = itWith('bubblewrap and cargo', hasBubblewrap && findProgram('cargo')).concurrent;
  test('Cargo settles a conflict in its lock file', async () => {
    const crates = Object.fromEntries(
      ['.', 'tax', 'tip']
        .flatMap((name) => [
          [`${name}/src/lib.rs`, '\n'],
          [`${name}/Cargo.toml`, crate(name)],
        ])
        .map(([path, text]) => [path.replace('./', ''), text]),
    );
    const needing = (first: string, last: string) => {
      const manifest = crate('shop', `${first}\n# Far\n# enough\n# apart\n${last}\n`);
      const { folder } = runIn({ ...crates, 'Cargo.toml': manifest }, 'cargo generate-lockfile --offline', env);
      return { 'Cargo.toml': manifest, 'Cargo.lock': readFileSync(join(folder, 'Cargo.lock'), 'utf8') };
    };
    const [tax, tip] = ['tax', 'tip'].map((name) => `${name} = { path = "${name}" }`);
    const repo = world.createRepo({ files: { ...crates, ...needing('', '') } });
    const pr = repo.openPullRequest({ draft: true, files: needing(tax, '') });
    repo.pushToBase({ files: needing('', tip) });

    const state = await (await world.watch(pr)).ends();

    expect([pr.file('Cargo.lock'), state.spent.agentRuns]).toEqual([needing(tax, tip)['Cargo.lock'], 0]);
  });
});
