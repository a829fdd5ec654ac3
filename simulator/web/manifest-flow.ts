// The pages on which a person creates an App from a manifest, and the request that turns their code into its key.
import { randomBytes } from 'node:crypto';
import { type Call, type Incoming, json, requireToken, type SimulatedResponse } from '../http/call.ts';
import { type Manifest, readManifest } from '../model/manifests.ts';
import { found, Refusal } from '../model/refusal.ts';
import type { World } from '../model/types.ts';
import { SimulatedApp } from '../scenario/app.ts';

const LIFETIME_MS = 3_600_000;

interface Registration {
  manifest: Manifest;
  state: string | null;
  owner: string;
  expiresAt: number;
}

type Handler = (incoming: Incoming, part: string | undefined) => SimulatedResponse;

const escape = (text: string): string => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
const html = (body: string): SimulatedResponse => ({
  status: 200,
  headers: { 'content-type': 'text/html; charset=utf-8' },
  body: `<!doctype html><title>Simulated GitHub</title>${body}`,
});
const field = ({ body }: Incoming, name: string): string | null => new URLSearchParams(body.toString()).get(name);
const slugOf = (name: string): string => name.toLowerCase().replace(/[^a-z0-9]+/g, '-');

/** The browser counts as signed in as `login`. Gives undefined for any other route. */
export function createManifestFlow(
  world: World,
  login: string,
  isEnterprise: boolean,
): (incoming: Incoming) => Call | undefined {
  const drafts = new Map<string, Registration>();
  const codes = new Map<string, Registration>();
  const appsPath = isEnterprise ? '/github-apps' : '/apps';

  function put(shelf: Map<string, Registration>, registration: Registration): string {
    const key = randomBytes(20).toString('hex');
    shelf.set(key, registration);
    return key;
  }

  function take(shelf: Map<string, Registration>, key = ''): Registration {
    const registration = shelf.get(key);
    shelf.delete(key);
    return found(registration && Date.now() < registration.expiresAt ? registration : undefined);
  }

  const offer: Handler = (incoming, organization) => {
    const manifest = readManifest(field(incoming, 'manifest'));
    const owner = organization ? found(world.accounts.get(organization.toLowerCase())).login : login;
    const state = incoming.url.searchParams.get('state') ?? field(incoming, 'state');
    const draft = put(drafts, { manifest, state, owner, expiresAt: Date.now() + LIFETIME_MS });
    return html(`<form method="post" action="/settings/apps/manifest/${draft}">
      <label>GitHub App name <input name="name" value="${escape(manifest.name ?? '')}"></label>
      <button>Create GitHub App for ${escape(owner)}</button></form>`);
  };

  const confirm: Handler = (incoming, draft) => {
    const registration = take(drafts, draft);
    const name = field(incoming, 'name') ?? registration.manifest.name ?? '';
    if (world.apps.some(({ slug }) => slug === slugOf(name)))
      throw new Refusal('UNPROCESSABLE', 'Name is already taken');
    const back = new URL(registration.manifest.redirect_url ?? world.url);
    back.searchParams.set('code', put(codes, { ...registration, manifest: { ...registration.manifest, name } }));
    if (registration.state) back.searchParams.set('state', registration.state);
    return { status: 302, headers: { location: back.href } };
  };

  const convert: Handler = (incoming, code) => {
    // It needs no credential, but refuses a bad one.
    if (incoming.headers.authorization !== undefined) requireToken(incoming);
    const { manifest, owner } = take(codes, code);
    const { name = '', default_permissions: permissions = {}, default_events: events = [] } = manifest;
    const slug = slugOf(name);
    const app = new SimulatedApp(world, world.url, { slug, permissions });
    return json(201, {
      ...{ id: app.appId, slug, name, owner: { login: owner }, permissions, events },
      html_url: `${world.url}${appsPath}/${slug}`,
      client_id: `Iv1.${randomBytes(8).toString('hex')}`,
      client_secret: randomBytes(20).toString('hex'),
      webhook_secret: manifest.hook_attributes ? randomBytes(20).toString('hex') : null,
      pem: app.privateKey,
    });
  };

  const install: Handler = (_incoming, wanted) =>
    html(`<h1>Install ${escape(found(world.apps.find(({ slug }) => slug === wanted)).slug)}</h1>`);

  const routes: [operation: string, pattern: RegExp, Handler][] = [
    ['POST /settings/apps/new', /^POST (?:\/organizations\/([^/]+))?\/settings\/apps\/new$/, offer],
    ['POST /settings/apps/manifest', /^POST \/settings\/apps\/manifest\/(\w+)$/, confirm],
    ['POST /app-manifests/{code}/conversions', /^POST (?:\/api\/v3)?\/app-manifests\/([^/]+)\/conversions$/, convert],
    ['GET /apps/{slug}/installations/new', new RegExp(`^GET ${appsPath}/([^/]+)/installations/new$`), install],
    ['GET /favicon.ico', /^GET \/favicon\.ico$/, () => ({ status: 204 })],
  ];

  return (incoming) => {
    const line = `${incoming.method} ${incoming.url.pathname}`;
    const route = routes.find(([, pattern]) => pattern.test(line));
    if (!route) return undefined;
    const [operation, pattern, handle] = route;
    const serve = (): SimulatedResponse => handle(incoming, pattern.exec(line)?.[1]);
    return { kind: 'rest', operation, isWrite: incoming.method !== 'GET', serve };
  };
}
