import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { hasDatabase, openTemporal, workflowUrl } from '../../worker/temporal/index.ts';
import { SEARCH_ATTRIBUTES } from '../../workflows/contract.ts';
import { tempDir } from '../support/machine.ts';
import { temporalBinary } from '../support/temporal.ts';
import { announcement, bystander, open, printVersion, readJson, script, stateEnv } from './support.ts';

const start = ({ client }, workflowId: string) =>
  client.workflow.start('any', {
    workflowId,
    taskQueue: 'none',
    typedSearchAttributes: Object.values(SEARCH_ATTRIBUTES).map((key) => ({ key, value: 'x' })),
  });
const statusOf = async ({ client }, id: string) => (await client.workflow.getHandle(id).describe()).status.name;

describe('the embedded server', () => {
  it('starts nothing and writes nothing when asked only for a running one', async () => {
    const { root, env } = stateEnv();
    expect(await openTemporal({ env, mode: 'existing' })).toBeNull();
    expect(hasDatabase(env)).toBe(false);
    expect(readdirSync(root)).toEqual([]);
  });

  it('sets up a private folder, a WAL database, 30 days of retention and the Web UI', async () => {
    const { root, env } = stateEnv();
    mkdirSync(join(root, 'checkouts'));
    chmodSync(root, 0o755);
    const access = await open(env);
    await start(access, 'acme/shop#1');
    const printed = execFileSync(temporalBinary(), ['--version'], { env, encoding: 'utf8' });
    const [, cli, server] = /version (\S+) \(Server (\S+),/.exec(printed)!;

    expect(access.role).toBe('owner');
    expect(hasDatabase(env)).toBe(true);
    expect(statSync(root).mode & 0o777).toBe(0o700);
    expect(readdirSync(root)).toEqual(expect.arrayContaining(['checkouts', 'temporal.db-wal']));
    expect(readJson(join(root, 'state.json'))).toMatchObject({ format: 1, temporal: cli, server });
    expect(readFileSync(join(root, 'logs/temporal.log'), 'utf8')).toContain('frontend');
    const { config } = await access.client.workflowService.describeNamespace({ namespace: 'default' });
    expect(Number(config!.workflowExecutionRetentionTtl!.seconds)).toBe(30 * 86_400);
    const settings = await (await fetch(`${access.uiUrl}/api/v1/settings`)).json();
    // The Web UI beside server 1.31 has no news feed.
    expect(settings.DisableNewsFetch).toBe(server === '1.31.0' ? undefined : true);
  });

  it('lets a guest join, and take over with every workflow when the owner closes', async () => {
    // Longer than a Unix socket's path may be, and awkward for a shell.
    const { env } = stateEnv(join(tempDir(), `it's $HOME é ${'x'.repeat(120)}`));
    const owner = await open(env);
    const guest = (await openTemporal({ env, mode: 'existing' }))!;
    expect(guest).toMatchObject({ role: 'guest', uiUrl: owner.uiUrl, connectionOptions: owner.connectionOptions });
    await start(guest, 'kept');

    let ownerLost = false;
    void owner.lost.then(() => (ownerLost = true));
    await owner.close();
    await guest.lost;
    await guest.close();
    const heir = await open(env);
    expect(heir.role).toBe('owner');
    expect(await statusOf(heir, 'kept')).toBe('RUNNING');
    expect(ownerLost).toBe(false);
  });

  it('tells the owner when its server dies, and lets it start another', async () => {
    const { root, env } = stateEnv();
    const first = await open(env);
    process.kill(announcement(root).serverPid, 'SIGKILL');
    await first.lost;
    const second = await open(env);
    await first.close();
    expect(second.role).toBe('owner');
    expect((await open(env)).role).toBe('guest');
  });

  it('keeps two state folders apart, also when they start at once', async () => {
    const [one, other] = await Promise.all([open(stateEnv().env), open(stateEnv().env)]);
    await start(one, 'mine');
    expect([one.role, other.role]).toEqual(['owner', 'owner']);
    await expect(statusOf(other, 'mine')).rejects.toThrow(/not found/);
  });

  it('opens a restored backup, whose stale record names a live pid and a port that is now taken', async () => {
    const original = stateEnv();
    const before = await open(original.env);
    await start(before, 'kept');
    await before.close();

    const { root, env } = stateEnv();
    cpSync(original.root, root, { recursive: true });
    const other = await bystander();
    const stale = { address: `127.0.0.1:${other.port}`, ownerPid: process.pid, serverPid: process.pid };
    execFileSync('mkfifo', [join(root, 'lock/dead.pipe')]);
    writeFileSync(join(root, 'lock/dead.json'), JSON.stringify(stale));
    writeFileSync(join(root, 'lock/flattened.pipe'), '');
    const manifest = readJson(join(root, 'state.json'));
    writeFileSync(join(root, 'state.json'), JSON.stringify({ ...manifest, ports: { port: other.port, uiPort: null } }));

    expect(await openTemporal({ env, mode: 'existing' })).toBeNull();
    expect(await statusOf(await open(env), 'kept')).toBe('RUNNING');
    expect(other.connections).toBe(0);
  });

  it('registers a search attribute that an older database lacks', async () => {
    const { root, env } = stateEnv();
    const older = await open(env);
    const searchAttributes = [SEARCH_ATTRIBUTES.head.name];
    await older.client.connection['operatorService'].removeSearchAttributes({ namespace: 'default', searchAttributes });
    await older.close();
    writeFileSync(join(root, 'state.json'), JSON.stringify({ format: 1, temporal: '1.9.1', searchAttributes: [] }));

    const access = await open(env);
    await start(access, 'indexed');
    expect(await statusOf(access, 'indexed')).toBe('RUNNING');
  });

  it('starts afresh after an interrupted first start, also with a binary of another version', async () => {
    const { root, env } = stateEnv();
    writeFileSync(join(root, 'state.json'), JSON.stringify({ format: 1, temporal: null }));
    writeFileSync(join(root, 'temporal.db'), 'half a schema');
    expect(hasDatabase(env)).toBe(false);
    const older = `case "$*" in
      --version) ${printVersion('1.4.0')};;
      *--ui-disable-news-fetch*) echo 'Error: unknown flag: --ui-disable-news-fetch' >&2; exit 1;;
      *) env >'${root}/env'; exec '${temporalBinary()}' "$@";;
    esac`;

    await open({ ...env, GH_TOKEN: 'secret', TEMPORAL_CLI_PATH: script(tempDir(), 'temporal', older) });
    expect(readJson(join(root, 'state.json')).temporal).toBe('1.4.0');
    expect(readFileSync(join(root, 'env'), 'utf8')).not.toContain('secret');
  });

  it('says why the server did not start, keeps the database and frees the folder', async () => {
    const { root, env } = stateEnv();
    writeFileSync(join(root, 'state.json'), JSON.stringify({ format: 1, temporal: '1.9.1' }));
    writeFileSync(join(root, 'temporal.db'), 'damaged '.repeat(1000));
    await expect(openTemporal({ env })).rejects.toThrow(/did not start.*temporal\.log[^]*not a database/);
    expect(readFileSync(join(root, 'temporal.db'), 'utf8')).toBe('damaged '.repeat(1000));
    expect(readdirSync(join(root, 'lock'))).toEqual([]);
  });
});

describe('a state folder that cannot be opened safely', () => {
  it.each([
    ['a newer format', '{"format":2}', /has format 2.*Upgrade pr-shepherd/],
    ['another Temporal', '{"format":1,"temporal":"1.8.0"}', /written by Temporal CLI 1\.8\.0.*TEMPORAL_CLI_PATH/],
    ['an untested server', '{"format":1,"temporal":"0.0.0-DEV","server":"1.40.0"}', /by Temporal server 1\.40\.0/],
    ['a damaged manifest', '{"form', /state\.json is damaged/],
    ['no manifest', null, /state\.json is missing/],
  ])('is refused and left as it was: %s', async (_, manifest, message) => {
    const { root, env } = stateEnv();
    writeFileSync(join(root, 'temporal.db'), 'precious');
    if (manifest) writeFileSync(join(root, 'state.json'), manifest);
    chmodSync(root, 0o755);
    const contents = () => readdirSync(root).map((name) => [name, readFileSync(join(root, name), 'utf8')]);
    const before = contents();

    await expect(openTemporal({ env })).rejects.toThrow(message);
    expect(contents()).toEqual(before);
    expect(statSync(root).mode & 0o777).toBe(0o755);
  });

  it('is named when it is a file', async () => {
    const file = script(tempDir(), 'state', '');
    await expect(openTemporal({ env: stateEnv(file).env })).rejects.toThrow(/cannot be used.*PR_SHEPHERD_STATE_DIR/);
    expect(existsSync(file)).toBe(true);
  });
});

describe('a link into the Web UI', () => {
  const access = { uiUrl: 'http://127.0.0.1:8233', namespace: 'default' };

  it("leads to a run's summary and details, or to the workflow", () => {
    const workflow = 'http://127.0.0.1:8233/namespaces/default/workflows/acme%2Fshop%231';
    expect(workflowUrl(access, 'acme/shop#1', 'run')).toBe(`${workflow}/run/user-metadata`);
    expect(workflowUrl(access, 'acme/shop#1')).toBe(workflow);
  });

  it('is null when there is no Web UI', () => {
    expect(workflowUrl({ ...access, uiUrl: null }, 'acme/shop#1')).toBeNull();
  });
});
