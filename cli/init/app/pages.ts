// The two pages of `init --app`. They have no script, and load nothing.
import type { RouteResponse } from '../../../webhooks/server.ts';
import { PERMISSIONS, type AppWishes } from './manifest.ts';

const USES: Record<keyof typeof PERMISSIONS, [name: string, use: string]> = {
  contents: ['Contents', 'Push fixes and update branches'],
  pull_requests: ['Pull requests', 'Answer reviews, mark drafts ready'],
  actions: ['Actions', 'Read logs and rerun jobs'],
  issues: ['Issues', 'Hear commands and ask questions'],
  workflows: ['Workflows', 'Push changes to workflow files'],
  checks: ['Checks', 'See what passed'],
  statuses: ['Commit statuses', 'See what passed outside Actions'],
  merge_queues: ['Merge queues', 'Follow a queued pull request'],
  metadata: ['Metadata', 'See who may give commands'],
};

const STYLE = `
:root { color-scheme: light dark; --page: #f6f7f9; --card: #fff; --ink: #1c2128; --soft: #59636e; --line: #dde2e8; --accent: #1a7f37 }
@media (prefers-color-scheme: dark) { :root { --page: #0f1318; --card: #181d24; --ink: #e8edf3; --soft: #9aa5b1; --line: #2f3741; --accent: #238636 } }
body { margin: 0; padding: clamp(12px, 5vw, 48px) 12px; background: var(--page); color: var(--ink); font: 16px/1.5 system-ui, sans-serif }
main { max-width: 35rem; margin: auto; padding: clamp(16px, 5vw, 36px); background: var(--card); border: 1px solid var(--line); border-radius: 12px }
h1 { margin: 4px 0 8px; font-size: 1.6rem; line-height: 1.25 }
p { margin: 0 0 16px; overflow-wrap: anywhere } p:last-child { margin: 0 }
.soft, dt, thead, td:last-child { color: var(--soft) } .brand { margin: 0; font-size: .875rem; font-weight: 600 }
dl { display: grid; grid-template-columns: auto 1fr; gap: 8px 20px; margin: 20px 0 } dd { margin: 0; overflow-wrap: anywhere }
small { display: block; color: var(--soft); font-size: .875rem } code { font-size: .9em; white-space: nowrap }
table { width: 100%; margin: 0 0 24px; border-collapse: collapse; font-size: .875rem }
th, td { padding: 6px 12px 6px 0; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; font-weight: 400 }
tbody th { font-weight: 600 } a { color: inherit }
button { margin-bottom: 12px; padding: 10px 20px; border: 0; border-radius: 8px; background: var(--accent); color: #fff; font: inherit; font-weight: 600; cursor: pointer }
button:hover { filter: brightness(1.1) } :focus-visible { outline: 2px solid var(--ink); outline-offset: 2px }`;

const HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  // No form-action: it also binds redirects, and GitHub may send the browser on to an identity provider.
  'content-security-policy': "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'; base-uri 'none'",
  'referrer-policy': 'strict-origin',
  'cache-control': 'no-store',
};

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const escape = (text: string): string => text.replace(/[&<>"]/g, (character) => ENTITIES[character] ?? '');

function page(status: number, title: string, content: string): RouteResponse {
  const body = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escape(title)} · pr-shepherd</title>
<style>${STYLE}</style>
<main><p class="brand soft">pr-shepherd</p><h1>${escape(title)}</h1>${content}</main>`;
  return { status, body, headers: HEADERS };
}

export function startPage({ organization, webhookUrl }: AppWishes, action: string, manifest: object): RouteResponse {
  const levels: Record<string, string> = PERMISSIONS;
  const rows = Object.entries(USES).map(
    ([key, [name, use]]) => `<tr><th scope="row">${name}<td>${levels[key] === 'write' ? 'Write' : 'Read'}<td>${use}`,
  );
  const owner = organization
    ? `${escape(organization)}<small>You must be allowed to manage its Apps.</small>`
    : "Your own account<small>For an organization's repositories, start again with <code>--org</code>.</small>";
  const webhook = webhookUrl ? escape(webhookUrl) : 'Off<small>The service polls GitHub instead.</small>';
  return page(
    200,
    'Create your GitHub App',
    `<p class="soft">GitHub asks you to confirm its name, and then which repositories it may work on.</p>
<dl><dt>Owner<dd>${owner}<dt>Webhook<dd>${webhook}</dl>
<table><thead><tr><th>Permission<th>Access<th>Used to<tbody>${rows.join('')}</table>
<form method="post" action="${escape(action)}">
<input type="hidden" name="manifest" value="${escape(JSON.stringify(manifest))}">
<button type="submit">Continue to ${escape(new URL(action).host)}</button>
</form>
<small>The App is private. Its key stays here, in a file that only you can read.</small>`,
  );
}

export function problemPage(status: number, title: string, ...paragraphs: string[]): RouteResponse {
  return page(status, title, paragraphs.map((text) => `<p>${escape(text)}</p>`).join(''));
}
