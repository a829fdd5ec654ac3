// Temporal's variables and profile file, read by its own library. That takes each value as it comes, so they are vetted here.
import { loadClientConfigProfile, type ClientConfigProfile } from '@temporalio/envconfig';
import { type Environment, variable } from '../../core/api/endpoints.ts';
import { messageOf } from '../../core/basics/errors.ts';
import { asksForProfile } from './choice.ts';

const PLACES = ['HOME', 'XDG_CONFIG_HOME', 'APPDATA'];
const CERTIFICATES = ['TEMPORAL_TLS_CLIENT_CERT', 'TEMPORAL_TLS_CLIENT_KEY', 'TEMPORAL_TLS_SERVER_CA_CERT'];

/** The variables, over the profile if one is asked for. */
export function loadProfile(env: Environment): ClientConfigProfile {
  const overrideEnvVars = vetted(env);
  try {
    return loadClientConfigProfile({ overrideEnvVars, disableFile: !asksForProfile(env) });
  } catch (error) {
    // The rest of a syntax error quotes the file, which may hold a key. A TypeError means a file with no profile in it.
    const reason =
      error instanceof TypeError ? 'it holds no valid [profile.NAME] table' : messageOf(error).split('\n')[0];
    throw new Error(
      `Temporal's profile file cannot be used (${reason}). Mend it, or correct or unset TEMPORAL_PROFILE and TEMPORAL_CONFIG_FILE.`,
    );
  }
}

function vetted(env: Environment): Record<string, string> {
  const values: Record<string, string> = {};
  for (const name of Object.keys(env).filter((name) => name.startsWith('TEMPORAL_') || PLACES.includes(name))) {
    const value = variable(env, name);
    if (value !== undefined) values[name] = value;
  }
  // The library takes `TRUE`, and any word that it does not know, for false, and would send the key in the clear.
  const tls = flag(env, 'TEMPORAL_TLS');
  if (tls === false) {
    const others = Object.entries(values).filter(([name]) => !name.startsWith('TEMPORAL_TLS'));
    return { ...Object.fromEntries(others), TEMPORAL_TLS: 'false' };
  }
  if (flag(env, 'TEMPORAL_TLS_DISABLE_HOST_VERIFICATION')) {
    throw new Error(
      "TEMPORAL_TLS_DISABLE_HOST_VERIFICATION is not supported. Set TEMPORAL_TLS_SERVER_NAME to the certificate's name.",
    );
  }
  // Even when false, it would turn TLS on.
  delete values['TEMPORAL_TLS_DISABLE_HOST_VERIFICATION'];
  const twice = CERTIFICATES.find((prefix) => values[`${prefix}_PATH`] && values[`${prefix}_DATA`]);
  if (twice) throw new Error(`Set ${twice}_PATH or ${twice}_DATA, not both.`);
  return { ...values, ...(tls && { TEMPORAL_TLS: 'true' }) };
}

function flag(env: Environment, name: string): boolean | undefined {
  const text = variable(env, name);
  if (text === undefined) return undefined;
  if (!/^(true|false|1|0)$/i.test(text)) throw new Error(`${name} must be true or false.`);
  return /^(true|1)$/i.test(text);
}
