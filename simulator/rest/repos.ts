import { json, type SimulatedResponse } from '../http/call.ts';
import { can, permissionOf } from '../model/accounts.ts';
import { found, Refusal } from '../model/refusal.ts';
import { createRepo } from '../model/repos.ts';
import { labelOf } from '../model/topics.ts';
import { recordWrite } from '../model/writes.ts';
import type { Hook } from '../hooks/hook.ts';
import { NO_CONTENT, page, required, type RestRequest, type Routes, write } from './route.ts';
import { repoShape, type Shape, userShape } from './shapes.ts';

interface HookBody {
  events?: string[];
  config?: { url?: string; secret?: string; content_type?: 'json' | 'form' };
}

function create({ world, body, token }: RestRequest<{ name?: string }>, owner: string): SimulatedResponse {
  const repo = createRepo(world, `${owner}/${required(body.name, 'name')}`, {});
  repo.grants.set(token.account, 'admin');
  return recordWrite(token, 'createRepository', repo, body, () => json(201, repoShape(repo)));
}

function hookShape({ id, options }: Hook): Shape {
  return { id, active: true, events: options.events, config: { url: options.url, content_type: options.contentType } };
}

export const REPO_ROUTES: Routes = {
  'POST /orgs/{org}/repos': (request) => create(request, request.param('org')),
  'POST /user/repos': (request) => create(request, request.by.login),
  'GET /repos/{owner}/{repo}': ({ repo, by }) => {
    const permissions = { admin: can(by, 'admin', repo), push: can(by, 'write', repo), pull: true };
    return json(200, { ...repoShape(repo), permissions });
  },
  'GET /repos/{owner}/{repo}/collaborators/{login}/permission': (request) => {
    const { repo, world } = request;
    if (!can(request.by, 'write', repo))
      throw new Refusal('FORBIDDEN', 'Must have push access to view collaborator permission.');
    const login = request.param('login');
    const known = world.accounts.get(login.toLowerCase());
    const account = found(known?.isDeleted ? undefined : known, `${login} is not a user`);
    // An App's rights come from its installation, so it is no collaborator.
    const role = account.__typename === 'Bot' ? 'none' : permissionOf(repo, account);
    const permission = role === 'maintain' ? 'write' : role === 'triage' ? 'read' : role;
    return json(200, { permission, role_name: role, user: userShape(account) });
  },

  'GET /repos/{owner}/{repo}/labels': (request) => page(request, [...request.repo.labelNames], labelOf),
  'POST /repos/{owner}/{repo}/labels': (request: RestRequest<{ name?: string }>) => {
    const { repo } = request;
    const name = required(request.body.name, 'name');
    if (repo.labelNames.has(name)) {
      return json(422, {
        message: 'Validation Failed',
        errors: [{ resource: 'Label', code: 'already_exists', field: 'name' }],
      });
    }
    write(request, 'createLabel', repo, () => repo.labelNames.add(name));
    return json(201, labelOf(name));
  },

  'GET /repos/{owner}/{repo}/hooks': (request) => page(request, request.webhooks.of(request.repo), hookShape),
  'POST /repos/{owner}/{repo}/hooks': (request: RestRequest<HookBody>) => {
    const { repo, webhooks } = request;
    const { events = ['push'], config: { url, secret, content_type: contentType = 'form' } = {} } = request.body;
    if (webhooks.of(repo).some((hook) => hook.options.url === url))
      throw new Refusal('UNPROCESSABLE', 'Hook already exists on this repository');
    const options = { url: required(url, 'url'), secret, contentType, events };
    return json(201, hookShape(write(request, 'createHook', repo, () => webhooks.add(options, repo))));
  },
  'DELETE /repos/{owner}/{repo}/hooks/{id}': (request) => {
    const hook = found(request.webhooks.of(request.repo).find(({ id }) => id === Number(request.param('id'))));
    write(request, 'deleteHook', request.repo, () => hook.remove());
    return NO_CONTENT;
  },
};
