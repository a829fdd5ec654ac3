import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from '@jest/globals';
import type { Connection } from '@temporalio/client';
import { externalSettings } from '../../worker/temporal/external-settings.ts';
import { openTemporal } from '../../worker/temporal/index.ts';
import { freePort } from '../../worker/temporal/ports.ts';
import { ensureSearchAttributes } from '../../worker/temporal/search-attributes.ts';
import { SEARCH_ATTRIBUTES } from '../../workflows/contract.ts';
import { cleanEnv, tempDir } from '../support/machine.ts';
import { startTemporal, temporalBinary } from '../support/temporal.ts';
import { API_KEY, certificate, startGateway } from './gateway.ts';
import { afterTest, bystander, open, stateEnv } from './support.ts';

const files = certificate();
let temporal: Awaited<ReturnType<typeof startTemporal>>;
beforeAll(async () => {
  temporal = await startTemporal();
});

async function emptyNamespace(namespace: string) {
  const workflowExecutionRetentionPeriod = { seconds: 86_400 as never };
  await temporal.client.workflowService.registerNamespace({ namespace, workflowExecutionRetentionPeriod });
  return { ...temporal.env, TEMPORAL_NAMESPACE: namespace };
}

describe('an existing Temporal', () => {
  it('is used without touching the state folder', async () => {
    const { root, env } = stateEnv();
    const access = await open({ ...env, ...temporal.env, TEMPORAL_UI_URL: 'https://ui.test/temporal/' });
    expect(access).toMatchObject({ role: 'external', namespace: 'default', uiUrl: 'https://ui.test/temporal' });
    expect(readdirSync(root)).toEqual([]);
  });

  it('gets the search attributes registered, also by several workers at once', async () => {
    const env = await emptyNamespace('fresh');
    const [{ client }] = await Promise.all([open(env), open(env), open(env)]);
    const typedSearchAttributes = Object.values(SEARCH_ATTRIBUTES).map((key) => ({ key, value: 'x' }));
    const handle = await client.workflow.start('any', { workflowId: 'a', taskQueue: 'none', typedSearchAttributes });
    expect((await handle.describe()).typedSearchAttributes.get(SEARCH_ATTRIBUTES.phase)).toBe('x');
  });

  it('goes on when the request to register them gets no answer, and they are there', async () => {
    await emptyNamespace('raced');
    const { workflowService, operatorService } = temporal.client.connection as never as Connection;
    const unanswered = {
      listSearchAttributes: (request) => operatorService.listSearchAttributes(request),
      async addSearchAttributes(request) {
        await operatorService.addSearchAttributes(request);
        throw Object.assign(new Error('Deadline exceeded'), { code: 4 });
      },
    };
    const client = { workflowService, connection: { operatorService: unanswered }, withDeadline: (_, call) => call() };
    await expect(
      ensureSearchAttributes({ client, namespace: 'raced', connectionOptions: {} } as never),
    ).resolves.toBeUndefined();
  });

  it('is refused when one of them has another type', async () => {
    const env = await emptyNamespace('mistyped');
    const searchAttributes = { PrPhase: 1 };
    await temporal.client.connection['operatorService'].addSearchAttributes({
      namespace: 'mistyped',
      searchAttributes,
    });
    await expect(openTemporal({ env })).rejects.toThrow(/PrPhase exists with another type/);
  });

  it('is named when it lacks the namespace', async () => {
    const env = { ...temporal.env, TEMPORAL_NAMESPACE: 'absent' };
    await expect(openTemporal({ env })).rejects.toThrow(/has no namespace "absent"[^]*namespace create/);
  });

  it('is named when it is down', async () => {
    const env = { TEMPORAL_ADDRESS: `127.0.0.1:${await freePort()}` };
    await expect(openTemporal({ env })).rejects.toThrow(/Cannot reach Temporal at 127.* without TLS .*ECONNREFUSED/);
  });

  it('is named when it never answers', async () => {
    const env = { TEMPORAL_ADDRESS: `127.0.0.1:${(await bystander()).port}` };
    await expect(openTemporal({ env })).rejects.toThrow(/Cannot reach Temporal.*DEADLINE_EXCEEDED/);
  });
});

describe('a Temporal behind TLS with no operator service', () => {
  const through = async (extra: Record<string, string>) => ({
    TEMPORAL_ADDRESS: await startGateway(temporal.address, files),
    TEMPORAL_TLS_SERVER_CA_CERT_PATH: files.cert,
    TEMPORAL_TLS_SERVER_NAME: 'temporal.test',
    ...extra,
  });

  it.each([
    ['an API key', { TEMPORAL_API_KEY: API_KEY }],
    [
      'a client certificate',
      { TEMPORAL_TLS_CLIENT_CERT_PATH: files.cert, TEMPORAL_TLS_CLIENT_KEY_DATA: readFileSync(files.key, 'utf8') },
    ],
  ])('is reached with %s', async (_, credentials) => {
    const { client } = await open(await through(credentials));
    expect((await client.workflow.count()).count).toBe(0);
  });

  it('is said to refuse a wrong key, which is not repeated', async () => {
    const error = await openTemporal({ env: await through({ TEMPORAL_API_KEY: 'wrong-key' }) }).catch((e) => e);
    expect(error.message).toMatch(/refused access.*Check TEMPORAL_API_KEY/);
    expect(error.message).not.toContain('wrong-key');
  });

  it('gets commands for the missing search attributes, and they work', async () => {
    await emptyNamespace('locked');
    const env = await through({ TEMPORAL_API_KEY: API_KEY, TEMPORAL_NAMESPACE: 'locked' });
    const { message } = await openTemporal({ env }).catch((error) => error);
    expect(message).toContain('tcld namespace search-attributes add --namespace locked --sa PrRepository=Keyword');

    const command = /^ {2}temporal (.*)/m.exec(message)![1].replace(env.TEMPORAL_ADDRESS, temporal.address);
    execFileSync(temporalBinary(), command.split(' '), { env: cleanEnv() });
    expect((await open(env)).role).toBe('external');
  });
});

describe('the settings of an existing Temporal', () => {
  const read = (env) => externalSettings({ TEMPORAL_ADDRESS: 'temporal.test', ...env }).connectionOptions;

  it.each([
    [{ TEMPORAL_API_KEY: '', TEMPORAL_TLS: '' }, { tls: false }],
    [{ TEMPORAL_TLS: 'TRUE' }, { tls: true }],
    [
      { TEMPORAL_API_KEY: 'key', TEMPORAL_TLS: '' },
      { tls: true, apiKey: 'key' },
    ],
    [{ TEMPORAL_TLS_DISABLE_HOST_VERIFICATION: 'false' }, { tls: false }],
    [{ TEMPORAL_TLS: '0', TEMPORAL_TLS_CLIENT_KEY_DATA: 'a', TEMPORAL_TLS_CLIENT_KEY_PATH: 'b' }, { tls: false }],
    [{ TEMPORAL_GRPC_META_X_TEAM: 'shop' }, { tls: false, metadata: { 'x-team': 'shop' } }],
    [{ TEMPORAL_API_KEY: 'key\n' }, { tls: true, apiKey: 'key' }],
    [
      { TEMPORAL_API_KEY: 'key', TEMPORAL_TLS: 'false' },
      { tls: false, apiKey: 'key' },
    ],
    [{ TEMPORAL_ADDRESS: '[::1]:1' }, { tls: false, address: '[::1]:1' }],
  ])('reads %j', (env, expected) => {
    expect(read(env)).toEqual({ address: 'temporal.test:7233', ...expected });
  });

  it.each([
    [{ TEMPORAL_ADDRESS: 'https://temporal.test' }, /host and port with no scheme/],
    [{ TEMPORAL_ADDRESS: 'temporal.test:70000' }, /host and port/],
    [{ TEMPORAL_UI_URL: 'localhost:8080' }, /http or https URL/],
    [{ TEMPORAL_TLS: 'maybe' }, /TEMPORAL_TLS must be true or false/],
    [{ TEMPORAL_TLS_DISABLE_HOST_VERIFICATION: '1' }, /not supported/],
    [{ TEMPORAL_TLS_CLIENT_CERT_DATA: '-----BEGIN X' }, /Set both/],
    [{ TEMPORAL_TLS_CLIENT_KEY_DATA: 'a', TEMPORAL_TLS_CLIENT_KEY_PATH: 'b' }, /not both/],
    [{ TEMPORAL_TLS_CLIENT_KEY_PATH: '-----BEGIN secret' }, /^[^-]*takes a file's path[^-]*$/],
    [{ TEMPORAL_TLS_SERVER_CA_CERT_PATH: 'absent.pem' }, /CA_CERT_PATH cannot be read/],
    [{ TEMPORAL_TLS_SERVER_CA_CERT_DATA: 'junk' }, /does not give PEM text/],
  ])('refuses %j', (env, message) => {
    expect(() => read(env)).toThrow(message);
  });
});

describe("Temporal's profile file", () => {
  function homeWith(toml: string) {
    const HOME = tempDir();
    const folder = join(HOME, process.platform === 'darwin' ? 'Library/Application Support' : '.config', 'temporalio');
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'temporal.toml'), toml);
    return { HOME };
  }

  it('gives the address, key and certificates of the profile that is named', async () => {
    const home = homeWith(`[profile.work]
      address = "${await startGateway(temporal.address, files)}"
      api_key = "${API_KEY}"
      tls = { server_ca_cert_path = "${files.cert}", server_name = "temporal.test" }`);
    const { client, role } = await open({ ...home, TEMPORAL_PROFILE: 'work' });
    expect([role, (await client.workflow.count()).count]).toEqual(['external', 0]);
  });

  it('counts only when it is asked for, and below the variables', () => {
    const home = homeWith('[profile.default]\naddress = "theirs.test"\nnamespace = "theirs"');
    const env = { ...home, TEMPORAL_ADDRESS: 'ours.test:1' };
    expect(externalSettings(env).namespace).toBe('default');
    expect(externalSettings({ ...env, TEMPORAL_PROFILE: 'default' })).toMatchObject({
      namespace: 'theirs',
      connectionOptions: { address: 'ours.test:1' },
    });
  });

  it('never leads away from the embedded server once that has a database, and says so', async () => {
    const env = { ...stateEnv().env, ...homeWith(`[profile.default]\naddress = "${temporal.address}"`) };
    expect((await open(env)).role).toBe('owner');
    const notes: string[] = [];
    const onProgress = (text: string) => notes.push(text);
    const access = await openTemporal({ env: { ...env, TEMPORAL_PROFILE: 'default' }, onProgress });
    afterTest(() => access.close());
    expect(access.role).toBe('guest');
    expect(notes).toEqual([expect.stringMatching(/profile is not used.*TEMPORAL_ADDRESS/)]);
  });

  it.each([
    ['', /holds no valid \[profile\.NAME\] table/],
    ['[profile.other]', /'work' not found.*TEMPORAL_PROFILE/],
    ['[profile.work]', /no profile with an address/],
    ['[profile.work]\napi_key = "secret\n', /^(?![^]*secret).*Invalid TOML/],
    ['[profile.work]\naddress = "https://a.test"', /The profile's address must be a host and port/],
    ['[profile.work]\naddress = "a.test"\ntls.server_ca_cert_path = "absent"', /profile's server_ca_cert_path cannot/],
  ])('refuses %j', (toml, message) => {
    expect(() => externalSettings({ ...homeWith(toml), TEMPORAL_PROFILE: 'work' })).toThrow(message);
  });
});
