import { verify } from 'node:crypto';
import { json } from '../http/call.ts';
import { forbidden, issueToken } from '../model/accounts.ts';
import { found, Refusal } from '../model/refusal.ts';
import { visibleRepo } from '../model/repos.ts';
import type { App } from '../model/types.ts';
import { page, type RestRequest, type Routes } from './route.ts';
import { repoShape, type Shape, userShape } from './shapes.ts';

const MAX_JWT_LIFETIME_SECONDS = 600;
const PERMISSIONS = {
  actions: 'write',
  checks: 'read',
  contents: 'write',
  issues: 'write',
  metadata: 'read',
  pull_requests: 'write',
  statuses: 'read',
  workflows: 'write',
};

function readClaims(encoded: string): { iss?: string | number; exp?: number } {
  try {
    return { ...(JSON.parse(Buffer.from(encoded, 'base64url').toString()) as object) };
  } catch {
    return {};
  }
}

/** The App whose key signed the request's JSON web token. */
function signingApp({ world, incoming }: RestRequest): App {
  const [header, claims = '', signature = ''] = incoming.credential?.split('.') ?? [];
  const { iss, exp = 0 } = readClaims(claims);
  const app = world.apps.find(({ appId }) => appId === Number(iss));
  if (
    !app ||
    !verify('sha256', Buffer.from(`${header}.${claims}`), app.publicKey, Buffer.from(signature, 'base64url'))
  ) {
    throw new Refusal('UNAUTHORIZED', 'A JSON web token could not be decoded');
  }
  const secondsLeft = exp - Date.now() / 1000;
  if (secondsLeft <= 0 || secondsLeft > MAX_JWT_LIFETIME_SECONDS) {
    throw new Refusal('UNAUTHORIZED', "'Expiration time' claim ('exp') must be within the next ten minutes");
  }
  return app;
}

export function installationShape({ installationId, appId, slug, permissions = PERMISSIONS }: App): Shape {
  return { id: installationId, app_id: appId, app_slug: slug, permissions, repository_selection: 'all' };
}

export const ACCOUNT_ROUTES: Routes = {
  'GET /user': ({ token }) => {
    if (token.app) throw forbidden(token);
    return json(200, { ...userShape(token.account), name: token.account.name });
  },
  'GET /users/{login}': (request) =>
    json(200, userShape(found(request.world.accounts.get(request.param('login').toLowerCase())))),
  'GET /rate_limit': ({ meter, by }) => {
    const core = meter.quota(by.login, 'core');
    return json(200, { resources: { core, graphql: meter.quota(by.login, 'graphql') }, rate: core });
  },
  'GET /app': (request) => {
    const { appId, slug, permissions = PERMISSIONS } = signingApp(request);
    return json(200, { id: appId, slug, name: slug, permissions });
  },
  'GET /app/installations': (request) => page(request, [signingApp(request)], installationShape),
  'GET /repos/{owner}/{repo}/installation': (request) => {
    const app = signingApp(request);
    found(visibleRepo(request.world, `${request.param('owner')}/${request.param('repo')}`, app.account));
    return json(200, installationShape(app));
  },
  'POST /app/installations/{id}/access_tokens': (request) => {
    const app = signingApp(request);
    if (app.installationId !== Number(request.param('id'))) throw new Refusal('NOT_FOUND', 'Not Found');
    if (app.isSuspended) throw new Refusal('FORBIDDEN', 'This installation has been suspended');
    const expiresAt = Date.now() + app.tokenLifetimeMs;
    const token = issueToken(request.world, app.account, { app, expiresAt });
    return json(201, {
      token,
      expires_at: new Date(expiresAt).toISOString(),
      permissions: app.permissions ?? PERMISSIONS,
      repository_selection: 'all',
    });
  },
  'GET /installation/repositories': (request) => {
    const { world, by } = request;
    const repos = [...new Set(world.repos.values())].filter(
      (repo) => !repo.parent && visibleRepo(world, repo.nameWithOwner, by),
    );
    return page(request, repos, repoShape, 'repositories');
  },
};
