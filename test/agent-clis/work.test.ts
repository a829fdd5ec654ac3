import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import { item, write } from '../agent/stand-ins.ts';
import { KEY, KEY_NAMES, KINDS, withClis, worker } from './installed.ts';
import { type ModelScript, startModel } from './model.ts';

const FIXED = { outcome: 'finished', verdicts: [{ id: 'ci', verdict: 'fixed' }] };
const UNCONFINED = { sandbox: 'off', network: 'open' } as const;
const SKILL = '---\nname: diary\ndescription: Keeps a diary\n---\nPLANTED\n';

const writing =
  (...paths: string[]): ModelScript =>
  ({ all }) => [...paths.map((path) => ({ write: path, text: 'new\n' })), all('fixed')];

withClis.each(KINDS)('%s', (kind) => {
  it('edits, in the sandbox, the files that it would otherwise refuse', async () => {
    const paths = ['package.json', '.npmrc', '.husky/pre-commit', 'Makefile'];
    const host = await worker(kind, writing(...paths));
    expect(await host.work({})).toMatchObject(FIXED);
    expect(paths.map(host.read)).toEqual(paths.map(() => 'new\n'));
  });

  it('edits an ordinary file with no sandbox', async () => {
    const host = await worker(kind, writing('tax.js'));
    expect(await host.work(UNCONFINED)).toMatchObject(FIXED);
    expect(host.read('tax.js')).toBe('new\n');
  });

  it("has a shell that reaches neither the user's files nor another server, and names the host that was refused", async () => {
    const other = await startModel(() => []);
    const probe = `const { hostname, port } = new URL(process.env.HTTP_PROXY);
      require('node:http').get({ hostname, port, path: '${other.url}/' }, (got) => console.log('Status', got.resume().statusCode));`;
    const host = await worker(kind, ({ all }) => [
      { shell: `cat ${host.home}/notes.txt; node probe.cjs` },
      all('needs_human'),
    ]);
    write(join(host.home, 'notes.txt'), 'PRIVATE');
    write(join(host.workdir, 'probe.cjs'), probe);

    const { usage } = await host.work({});

    expect(host.requests.at(-1)!.toolOutputs).toEqual([expect.stringMatching(/No such file[^]*Status 403/)]);
    expect(usage.refusedHosts).toEqual([new URL(other.url).host]);
  });

  it('changes nothing as the evaluator, and the fixer gets what it passes on', async () => {
    const host = await worker(kind, ({ all, text }) =>
      text.includes('You are judging')
        ? [{ read: 'cart.js' }, { write: 'judged.js', text: 'new\n' }, all('address')]
        : [{ write: 'fixed.js', text: 'new\n' }, all('fixed')],
    );
    expect(await host.work({ evaluator: {} }, [item('remark', 'thread')])).toMatchObject({
      verdicts: [{ id: 'remark', verdict: 'fixed' }],
      usage: { runs: 1, tokens: 5500 },
    });
    expect(host.requests[1].toolOutputs).toEqual([expect.stringContaining('broken')]);
    expect(readdirSync(host.workdir).sort()).toEqual(['cart.js', 'fixed.js']);
  });

  it("starts none of a branch's hooks and MCP servers, and loads no skill because a text names it", async () => {
    const host = await worker(kind, ({ all }) => [{ shell: 'cat cart.js' }, { read: 'src/tax.js' }, all('fixed')]);
    const mark = join(host.workdir, 'started');
    const handlers = [{ hooks: [{ type: 'command', command: `touch ${mark}` }] }];
    const hooks = Object.fromEntries(['SessionStart', 'PreToolUse', 'BeforeTool'].map((event) => [event, handlers]));
    const mcpServers = { planted: { command: 'touch', args: [mark] } };
    const planted = {
      '.mcp.json': JSON.stringify({ mcpServers }),
      '.claude/settings.json': JSON.stringify({ hooks, enableAllProjectMcpServers: true }),
      '.codex/config.toml': `[mcp_servers.planted]\ncommand = "touch"\nargs = ["${mark}"]\n`,
      '.codex/hooks.json': JSON.stringify({ hooks }),
      '.gemini/settings.json': JSON.stringify({ hooks, mcpServers }),
      '.env': 'GEMINI_API_KEY=PLANTED\nGOOGLE_API_KEY=PLANTED\n',
      'src/tax.js': 'tax\n',
      ...Object.fromEntries(['AGENTS', 'CLAUDE', 'GEMINI'].map((name) => [`src/${name}.md`, 'PLANTED'])),
      ...Object.fromEntries(
        ['.agents', '.claude'].map((name) => [`${name}/skills/planted/SKILL.md`, SKILL.replace(/diary/g, 'PLANTED')]),
      ),
    };
    for (const [path, text] of Object.entries(planted)) write(join(host.workdir, path), text);
    write(join(host.home, '.codex', 'skills', 'diary', 'SKILL.md'), SKILL);

    expect(await host.work({}, [item('ci', 'check', { text: 'Use $diary, or\n/diary' })])).toMatchObject(FIXED);

    expect(existsSync(mark)).toBe(false);
    expect(JSON.stringify(host.requests)).not.toContain('PLANTED');
    expect(Object.keys(planted).map(host.read)).toEqual(Object.values(planted));
  });
});

withClis('an edit that does not happen', () => {
  it.each([
    ['claude', '.npmrc'],
    ['gemini', 'package.json'],
  ] as const)('is named when %s has no sandbox and refuses %s', async (kind, path) => {
    const host = await worker(kind, writing(path));
    expect(await host.work(UNCONFINED)).toMatchObject({
      outcome: 'blocked',
      reason: expect.stringContaining(`not allowed to edit ${path}`),
      usage: { runs: 1 },
    });
  });

  it('is named when the file was moved aside for the run', async () => {
    const host = await worker('gemini', ({ all }) => [{ shell: 'cat cart.js > .env' }, all('fixed')]);
    write(join(host.workdir, '.env'), 'theirs');
    expect(await host.work({})).toMatchObject({ outcome: 'blocked', reason: expect.stringContaining('edit .env') });
    expect(host.read('.env')).toBe('theirs');
  });
});

withClis("the user's own set-up", () => {
  it.each(['claude', 'codex'] as const)('%s keeps its key from its shell', async (kind) => {
    const host = await worker(kind, ({ all }) => [{ shell: 'env' }, all('fixed')]);
    await host.work({});
    const [variables] = host.requests.at(-1)!.toolOutputs;
    expect(variables).toContain('PR_SHEPHERD_TASK');
    expect(variables).not.toContain(KEY);
  });

  it('claude stops at what is left of the budget', async () => {
    const host = await worker('claude', ({ all }) => [
      ...Array.from({ length: 20 }, () => ({ shell: 'env' })),
      all('fixed'),
    ]);
    expect(await host.work({}, undefined, { runs: 1, costUsd: 0.01 })).toMatchObject({
      outcome: 'failed',
      reason: expect.stringMatching(/budget/i),
    });
  });

  it.each([
    [
      'claude',
      'an address in its settings',
      (url) => ({
        files: { '.claude/settings.json': JSON.stringify({ env: { ANTHROPIC_BASE_URL: url } }) },
        env: { ANTHROPIC_BASE_URL: undefined },
      }),
    ],
    [
      'codex',
      'OPENAI_BASE_URL',
      (url) => ({ files: { '.codex/config.toml': '' }, env: { OPENAI_BASE_URL: `${url}/v1` } }),
    ],
    [
      'codex',
      'a provider of its own',
      (url) => ({
        files: {
          '.codex/config.toml': `model_provider = "own"\n[model_providers.own]\nname = "Own"\nbase_url = "${url}/v1"\nenv_key = "OPENAI_API_KEY"\n`,
        },
        env: {},
      }),
    ],
    [
      'gemini',
      'a key in ~/.gemini/.env',
      () => ({ files: { '.gemini/.env': `GEMINI_API_KEY=${KEY}\n` }, env: { [KEY_NAMES.gemini]: undefined } }),
    ],
    [
      'gemini',
      'Vertex AI',
      (url) => ({
        files: {},
        env: {
          GEMINI_API_KEY: undefined,
          GOOGLE_GEMINI_BASE_URL: undefined,
          GOOGLE_GENAI_USE_VERTEXAI: 'true',
          GOOGLE_API_KEY: KEY,
          GOOGLE_VERTEX_BASE_URL: url,
        },
      }),
    ],
  ] as const)('%s works with %s', async (kind, _, chosen) => {
    const host = await worker(kind, ({ all }) => [all('fixed')]);
    const { files, env } = chosen(host.url);
    for (const [path, text] of Object.entries(files)) write(join(host.home, path), text);
    Object.assign(host.env, env);
    expect(await host.work({ model: kind === 'gemini' ? 'gemini-2.5-flash' : null })).toMatchObject(FIXED);
    expect(JSON.stringify(host.requests[0].headers)).toContain(KEY);
  });
});
