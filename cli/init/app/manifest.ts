// The App that `init --app` asks GitHub for.
import { SUBSCRIBED_EVENTS } from '../../../webhooks/events.ts';
import { APP_NEEDS } from '../../doctor/github.ts';

/** The longest name that GitHub takes. */
const MAX_NAME_LENGTH = 34;
/** GitHub takes events only with an address, even for a webhook that is switched off. */
const NO_WEBHOOK = { url: 'https://example.com/webhooks', active: false };
const LOOPBACK = /^(localhost|.*\.localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1\])$/;

export const PERMISSIONS = { ...APP_NEEDS, workflows: 'write', merge_queues: 'read', metadata: 'read' };

export interface AppWishes {
  organization: string | null;
  webhookUrl: string | null;
}

export function parseOrganization(text: string): string | null {
  const name = text.replace(/^@/, '');
  if (/^(\w[\w-]{0,99})?$/.test(name)) return name || null;
  throw new Error("Give the organization's name as it stands in its address, such as acme.");
}

/** A bare host gets the path that `serve` listens on. */
export function parseWebhookUrl(text: string): string | null {
  if (!text) return null;
  const url = /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : null;
  if (!url) throw new Error('The webhook needs a whole address, such as https://shepherd.example.com/webhooks.');
  if (LOOPBACK.test(url.hostname))
    throw new Error(`GitHub cannot reach ${url.hostname}. Give the webhook a public address, or none: it then polls.`);
  if (url.pathname === '/') url.pathname = '/webhooks';
  return url.href;
}

export function manifestOf(
  { organization, webhookUrl }: AppWishes,
  site: string,
  redirectUrl: string,
  tag: string,
): object {
  return {
    // A name is unique on all of GitHub. Its page lets the user change this one.
    name: `pr-shepherd-${organization ?? tag}`.slice(0, MAX_NAME_LENGTH),
    description: 'Takes pull requests to ready for review, or asks one clear question.',
    url: organization ? `${site}/${organization}` : site,
    redirect_url: redirectUrl,
    public: false,
    hook_attributes: webhookUrl ? { url: webhookUrl, active: true } : NO_WEBHOOK,
    default_permissions: PERMISSIONS,
    default_events: SUBSCRIBED_EVENTS,
  };
}
