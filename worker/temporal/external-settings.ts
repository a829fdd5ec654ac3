import { readFileSync } from 'node:fs';
import type { TLSConfig } from '@temporalio/client';
import type { ClientConfigTLS, ConfigDataSource } from '@temporalio/envconfig';
import { type Environment, variable } from '../../core/api/endpoints.ts';
import { messageOf } from '../../core/basics/errors.ts';
import type { ConnectionOptions } from './access.ts';
import { loadProfile } from './profile.ts';

interface ExternalSettings {
  connectionOptions: ConnectionOptions;
  namespace: string;
  uiUrl: string | null;
}

const HOST_AND_PORT = /^(?:[\w.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?$/i;

export function externalSettings(env: Environment): ExternalSettings {
  const profile = loadProfile(env);
  const { apiKey, grpcMeta: metadata, namespace = 'default' } = profile;
  return {
    connectionOptions: {
      address: address(env, profile.address),
      tls: profile.tls ? tls(env, profile.tls) : Boolean(apiKey),
      ...(apiKey && { apiKey }),
      ...(metadata && { metadata }),
    },
    namespace,
    uiUrl: uiUrl(env),
  };
}

/** What to call a setting in an error: its variable, or else its key in the profile. */
function nameOf(env: Environment, name: string): string {
  return variable(env, name) ? name : `The profile's ${name.replace(/^TEMPORAL_(TLS_)?/, '').toLowerCase()}`;
}

function address(env: Environment, text: string | undefined): string {
  if (!text) {
    throw new Error(
      'TEMPORAL_PROFILE or TEMPORAL_CONFIG_FILE is set, but leads to no profile with an address. ' +
        'Correct them, or unset them to use the embedded server.',
    );
  }
  const match = HOST_AND_PORT.exec(text);
  if (!match || Number(match[1]) > 65_535) {
    const name = nameOf(env, 'TEMPORAL_ADDRESS');
    throw new Error(`${name} must be a host and port with no scheme, such as temporal.example.com:7233.`);
  }
  return match[1] ? text : `${text}:7233`;
}

function uiUrl(env: Environment): string | null {
  const text = variable(env, 'TEMPORAL_UI_URL');
  if (text === undefined) return null;
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) {
    throw new Error('TEMPORAL_UI_URL must be an http or https URL, such as https://cloud.temporal.io.');
  }
  return text.replace(/\/+$/, '');
}

function tls(env: Environment, given: ClientConfigTLS): TLSConfig | boolean {
  if (given.disabled) return false;
  const crt = pem(env, 'TEMPORAL_TLS_CLIENT_CERT', given.clientCert);
  const key = pem(env, 'TEMPORAL_TLS_CLIENT_KEY', given.clientKey);
  if (!crt !== !key) {
    throw new Error(
      'Set both TEMPORAL_TLS_CLIENT_CERT_PATH and TEMPORAL_TLS_CLIENT_KEY_PATH (or _DATA, or their keys in a profile), or neither.',
    );
  }
  const serverRootCACertificate = pem(env, 'TEMPORAL_TLS_SERVER_CA_CERT', given.serverCACert);
  const config: TLSConfig = {
    ...(crt && key && { clientCertPair: { crt, key } }),
    ...(serverRootCACertificate && { serverRootCACertificate }),
    ...(given.serverName && { serverNameOverride: given.serverName }),
  };
  return Object.keys(config).length > 0 ? config : true;
}

function pem(env: Environment, prefix: string, source: ConfigDataSource | undefined): Buffer | undefined {
  if (!source) return undefined;
  const name = nameOf(env, `${prefix}_${'path' in source ? 'PATH' : 'DATA'}`);
  const text = 'path' in source ? readPemFile(name, source.path) : Buffer.from(source.data).toString();
  if (!text.includes('-----BEGIN ')) throw new Error(`${name} does not give PEM text.`);
  return Buffer.from(`${text.trim()}\n`);
}

function readPemFile(name: string, path: string): string {
  // The error would otherwise print the key.
  if (path.includes('-----BEGIN ')) throw new Error(`${name} takes a file's path. PEM text goes in its _DATA twin.`);
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    throw new Error(`${name} cannot be read: ${messageOf(error)}`);
  }
}
