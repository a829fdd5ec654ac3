// GitHub's manifest flow: a browser posts the App's description, and a code that it brings back yields the key.
import * as z from 'zod/mini';
import { type Endpoints, type Environment, githubEndpoints } from '../../core/api/endpoints.ts';
import { maybe } from '../parsing/shapes.ts';
import { rest } from '../transport/rest.ts';
import { createSenders } from '../transport/sender.ts';

const converted = z.object({
  id: z.number(),
  slug: z.string(),
  html_url: z.url({ protocol: /^https?$/ }),
  pem: z.string(),
  // Null for an App without a webhook.
  webhook_secret: maybe(z.string()),
});

export interface CreatedApp {
  id: number;
  slug: string;
  privateKey: string;
  webhookSecret: string | null;
  installUrl: string;
}

export function siteUrl({ host, restUrl }: Endpoints): string {
  return `${new URL(restUrl).protocol}//${host}`;
}

/** Where the manifest is posted. Without an organization, the App belongs to whoever is signed in. */
export function registrationUrl(endpoints: Endpoints, organization: string | null, state: string): string {
  const account = organization ? `/organizations/${encodeURIComponent(organization)}` : '';
  return `${siteUrl(endpoints)}${account}/settings/apps/new?state=${encodeURIComponent(state)}`;
}

/** A code works once, within an hour, and is the only credential that this takes. */
export async function convertManifest(code: string, env: Environment): Promise<CreatedApp> {
  const nobody = { token: async () => '', renew: async () => '', mend: 'Create the App by hand instead.' };
  const sender = createSenders(githubEndpoints(env), { env, writeSpacingMs: 0 })(nobody);
  const app = await rest(sender, 'POST', `/app-manifests/${encodeURIComponent(code)}/conversions`, converted);
  return {
    id: app.id,
    slug: app.slug,
    privateKey: app.pem,
    webhookSecret: app.webhook_secret,
    // Enterprise Server has an App's page on another path, so GitHub's word is taken for it.
    installUrl: `${app.html_url}/installations/new`,
  };
}
