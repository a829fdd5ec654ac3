import { entryAt } from '../git/commits.ts';
import { HEADS, NO_COMMIT } from '../git/refs.ts';
import { json, type SimulatedResponse } from '../http/call.ts';
import { found, Refusal } from '../model/refusal.ts';
import { commitFiles, protectionOf, resolveRevision, tipOf } from '../model/repos.ts';
import type { Repo } from '../model/types.ts';
import { pushAs } from '../model/writes.ts';
import { NO_CONTENT, required, type RestRequest, type Routes } from './route.ts';
import type { Shape } from './shapes.ts';

function refShape(repo: Repo, branch: string): Shape {
  return { ref: HEADS + branch, object: { type: 'commit', sha: found(repo.refs.branch(branch)) } };
}

function blobReply({ repo, incoming }: RestRequest, sha: string, extra: Shape = {}): SimulatedResponse {
  const object = repo.objects.find(sha);
  const { content } = found(object?.type === 'blob' ? object : undefined);
  if (incoming.headers.accept?.includes('raw')) return { status: 200, body: content };
  const wrapped = content.toString('base64').replace(/.{1,60}/g, '$&\n');
  return json(200, { sha, size: content.length, encoding: 'base64', content: wrapped, ...extra });
}

function putFile(
  request: RestRequest<{ message?: string; content?: string; branch?: string; sha?: string }>,
): SimulatedResponse {
  const { repo, body } = request;
  const path = request.param('path');
  const branch = body.branch ?? repo.defaultBranch;
  const tip = tipOf(repo, branch);
  const existing = entryAt(repo.objects, tip, path);
  if (existing && existing.oid !== required(body.sha, 'sha'))
    throw new Refusal('STALE_DATA', `${path} does not match ${body.sha}`);
  const files = { [path]: Buffer.from(required(body.content, 'content'), 'base64') };
  const sha = commitFiles(repo, tip, { files, message: required(body.message, 'message') }, request.by);
  pushAs(request.token, 'putContents', repo, branch, sha);
  return json(existing ? 200 : 201, { content: { path, sha: entryAt(repo.objects, sha, path)?.oid }, commit: { sha } });
}

export const GIT_ROUTES: Routes = {
  'GET /repos/{owner}/{repo}/git/blobs/{sha}': (request) => blobReply(request, request.param('sha')),
  'GET /repos/{owner}/{repo}/git/ref/heads/{branch+}': (request) =>
    json(200, refShape(request.repo, request.param('branch'))),
  'GET /repos/{owner}/{repo}/branches/{branch+}': (request) => {
    const name = request.param('branch');
    const contexts = protectionOf(request.repo, name).requiredChecks ?? [];
    const commit = { sha: found(request.repo.refs.branch(name)) };
    return json(200, { name, commit, protection: { required_status_checks: { contexts } } });
  },
  'GET /repos/{owner}/{repo}/git/matching-refs/heads/{prefix+}': (request) => {
    const branches = request.repo.refs.branches().filter((branch) => branch.startsWith(request.param('prefix')));
    return json(
      200,
      branches.map((branch) => refShape(request.repo, branch)),
    );
  },
  'POST /repos/{owner}/{repo}/git/refs': ({ repo, body, token }: RestRequest<{ ref?: string; sha?: string }>) => {
    const [ref, sha] = [required(body.ref, 'ref'), required(body.sha, 'sha')];
    if (!/^refs\/heads\/[\w./-]+$/.test(ref)) throw new Refusal('UNPROCESSABLE', `${ref} is not a valid ref name.`);
    if (repo.refs.get(ref)) throw new Refusal('UNPROCESSABLE', 'Reference already exists');
    if (repo.objects.find(sha)?.type !== 'commit') throw new Refusal('UNPROCESSABLE', 'Object does not exist');
    const branch = ref.slice(HEADS.length);
    pushAs(token, 'createRef', repo, branch, sha);
    return json(201, refShape(repo, branch));
  },
  'DELETE /repos/{owner}/{repo}/git/refs/heads/{branch+}': (request) => {
    const branch = request.param('branch');
    if (!request.repo.refs.branch(branch)) throw new Refusal('UNPROCESSABLE', 'Reference does not exist');
    pushAs(request.token, 'deleteRef', request.repo, branch, NO_COMMIT);
    return NO_CONTENT;
  },
  'GET /repos/{owner}/{repo}/contents/{path+}': (request) => {
    const { repo, incoming } = request;
    const path = request.param('path');
    const commit = found(resolveRevision(repo, incoming.url.searchParams.get('ref') ?? 'HEAD'));
    return blobReply(request, found(entryAt(repo.objects, commit, path)).oid, { type: 'file', path });
  },
  'PUT /repos/{owner}/{repo}/contents/{path+}': putFile,
};
