/** Git's smart HTTP protocol. Git serves fetches; pushes update the model, which alone knows GitHub's rules. */
import { spawn } from 'node:child_process';
import { PassThrough } from 'node:stream';
import { gitEnv } from '../git/bare.ts';
import { HEADS, NO_COMMIT } from '../git/refs.ts';
import { canPush } from '../model/accounts.ts';
import { Refusal } from '../model/refusal.ts';
import { findRepo, visibleRepo } from '../model/repos.ts';
import type { Repo, Token, World } from '../model/types.ts';
import { pushAs } from '../model/writes.ts';
import { type Call, type Incoming, isValid, type SimulatedResponse } from './call.ts';

const FLUSH = '0000';
const ROUTE = /^\/([^/]+\/[^/]+?)(?:\.git)?\/(info\/refs|git-upload-pack|git-receive-pack)$/;

export function routeGit(world: World, incoming: Incoming): Call | undefined {
  const [, name, endpoint] = ROUTE.exec(incoming.url.pathname) ?? [];
  if (!name) return undefined;
  const isAdvert = endpoint === 'info/refs';
  const service = isAdvert ? incoming.url.searchParams.get('service') : endpoint;
  const isPush = service === 'git-receive-pack';
  const known = findRepo(world, name);

  function serve(): SimulatedResponse {
    const { token } = incoming;
    if (!isValid(token)) return refuse(401, 'Invalid username or token.');
    const repo = visibleRepo(world, name ?? '', token.account);
    if (!repo) return refuse(404, 'Repository not found.');
    if (isPush && !repo.refs.branches().some((branch) => canPush(token.account, repo, branch))) {
      return refuse(403, `Permission to ${repo.nameWithOwner}.git denied to ${token.account.login}.`);
    }
    const headers = { 'content-type': `application/x-${service}-${isAdvert ? 'advertisement' : 'result'}` };
    if (!isPush) return { status: 200, headers, body: uploadPack(repo, incoming, isAdvert) };
    return { status: 200, headers, body: isAdvert ? advertiseForPush(repo) : receivePack(repo, token, incoming.body) };
  }

  const operation = isAdvert ? 'advertise' : isPush ? 'push' : 'fetch';
  return {
    kind: 'git',
    operation,
    fields: [service ?? ''],
    repos: known ? [known] : [],
    isWrite: operation === 'push',
    serve,
  };
}

function refuse(status: number, body: string): SimulatedResponse {
  return { status, headers: { 'content-type': 'text/plain', 'www-authenticate': 'Basic realm="GitHub"' }, body };
}

function packet(line: string): string {
  return `${(Buffer.byteLength(line) + 5).toString(16).padStart(4, '0')}${line}\n`;
}

function uploadPack(repo: Repo, { headers, body }: Incoming, isAdvert: boolean): PassThrough {
  const folder = repo.refs.save();
  const protocol = String(headers['git-protocol'] ?? '');
  const args = ['upload-pack', '--stateless-rpc', ...(isAdvert ? ['--advertise-refs'] : []), folder];
  const git = spawn('git', args, {
    env: { ...gitEnv(folder), GIT_PROTOCOL: protocol },
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  const output = new PassThrough().on('close', () => git.kill());
  if (isAdvert && !protocol.includes('version=2')) output.write(packet('# service=git-upload-pack') + FLUSH);
  git.on('error', (error) => output.destroy(error));
  // Git may exit before it has read its input, and its answer says why.
  git.stdin.on('error', () => {}).end(body);
  return git.stdout.pipe(output);
}

function advertiseForPush({ refs }: Repo): string {
  const capabilities = '\0report-status delete-refs ofs-delta object-format=sha1';
  const lines = refs
    .branches()
    .map((name, index) => `${refs.branch(name)} ${HEADS}${name}${index === 0 ? capabilities : ''}`);
  return packet('# service=git-receive-pack') + FLUSH + lines.map(packet).join('') + FLUSH;
}

function receivePack(repo: Repo, token: Token, body: Buffer): string {
  const commands: string[][] = [];
  let offset = 0;
  for (let length; (length = Number.parseInt(body.toString('latin1', offset, offset + 4), 16)); offset += length) {
    const words = body.toString('utf8', offset + 4, offset + length).split(/[ \0\n]/);
    if (words[0] !== 'shallow') commands.push(words);
  }
  // Before a large push, git probes with an empty one.
  if (commands.length === 0) return '';
  const pack = body.subarray(offset + FLUSH.length);
  if (pack.length > 0) repo.objects.git(['unpack-objects', '-q'], { input: pack });
  const results = commands.map(([from = '', to = '', ref = '']) => {
    const reason = updateRef(repo, token, ref, from, to);
    return reason ? `ng ${ref} ${reason}` : `ok ${ref}`;
  });
  return ['unpack ok', ...results].map(packet).join('') + FLUSH;
}

/** Gives the reason where it refuses. */
function updateRef(repo: Repo, token: Token, ref: string, from: string, to: string): string | undefined {
  const current = repo.refs.get(ref) ?? NO_COMMIT;
  if (!ref.startsWith(HEADS)) return 'deny updating a hidden ref';
  if (current !== from) return `cannot lock ref '${ref}': is at ${current} but expected ${from}`;
  try {
    pushAs(token, 'push', repo, ref.slice(HEADS.length), to);
    return undefined;
  } catch (error) {
    if (error instanceof Refusal) return error.message;
    throw error;
  }
}
