import { createPrivateKey } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { type Environment, variable } from '../../core/api/endpoints.ts';
import { codeOf } from '../../core/basics/errors.ts';
import { GitHubError } from '../../core/api/github-error.ts';

const TEXT = 'GITHUB_APP_PRIVATE_KEY';
const PATH = 'GITHUB_APP_PRIVATE_KEY_PATH';

export async function readAppKey(env: Environment): Promise<{ appId: string; privateKey: string }> {
  const appId = variable(env, 'GITHUB_APP_ID');
  if (!appId || !/^[\w.]+$/.test(appId)) {
    throw new GitHubError('auth', "GITHUB_APP_ID must be the App ID or client ID from the App's settings page.");
  }
  const text = variable(env, TEXT);
  const privateKey = asPkcs8(text ?? (await readKeyFile(variable(env, PATH))));
  if (privateKey) return { appId, privateKey };
  const advice = "Use the whole .pem file from the App's settings page, with its BEGIN and END lines.";
  throw new GitHubError('auth', `${text ? TEXT : `The file in ${PATH}`} is not an RSA private key. ${advice}`);
}

async function readKeyFile(path: string | undefined): Promise<string> {
  if (!path) throw new GitHubError('auth', `GITHUB_APP_ID is set, but the App's key is not. Set ${TEXT} or ${PATH}.`);
  try {
    const bytes = await readFile(path);
    return bytes.toString(bytes[0] === 0xff ? 'utf16le' : 'utf8');
  } catch (error) {
    // The value is not quoted, because it may be the key itself in the wrong variable.
    const advice = `It must name the App's .pem file; the key's text belongs in ${TEXT}.`;
    throw new GitHubError('auth', `The file in ${PATH} cannot be read (${String(codeOf(error))}). ${advice}`);
  }
}

/** Reads a PEM key whatever a secret store made of its line breaks: a literal `\n`, spaces or CRLF. */
function asPkcs8(text: string): string | null {
  const [, label, body] = /-----BEGIN ([A-Z ]+)-----([^-]+)-----END/.exec(text) ?? [];
  if (!body) return null;
  try {
    const der = Buffer.from(body.replace(/\\+[rn]|\s/g, ''), 'base64');
    const key = createPrivateKey({ key: der, format: 'der', type: label?.startsWith('RSA') ? 'pkcs1' : 'pkcs8' });
    return key.asymmetricKeyType === 'rsa' ? key.export({ type: 'pkcs8', format: 'pem' }).toString() : null;
  } catch {
    return null;
  }
}
