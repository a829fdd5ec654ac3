// `init --app`. The person confirms in the browser, so it needs no terminal.
import { constants, existsSync } from 'node:fs';
import { access, mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { appDir, storeApp } from '../../../config/stored-app.ts';
import { HOUR } from '../../../core/basics/duration.ts';
import { codeOf } from '../../../core/basics/errors.ts';
import type { InitOptions } from '../../commands/init.ts';
import { openBrowser } from '../../terminal/browser.ts';
import { onInterruption } from '../../terminal/interruption.ts';
import { note, print } from '../../terminal/output.ts';
import { askText, hasTerminal } from '../prompts.ts';
import { startHandshake } from './handshake.ts';
import { parseOrganization, parseWebhookUrl, type AppWishes } from './manifest.ts';

interface Created {
  appId: number;
  slug: string;
  folder: string;
  webhookUrl: string | null;
  installUrl: string;
}

export async function initApp(options: InitOptions): Promise<number> {
  const { env } = process;
  const folder = appDir(env);
  if (existsSync(folder))
    throw new Error(`An App is already set up in ${folder}. To create another, move that folder away first.`);
  const wishes = await askWishes(options);
  await checkWritable(dirname(folder));

  const { exitCode } = onInterruption();
  const handshake = await startHandshake({ wishes, port: options.port ?? 0, env, keep: (app) => storeApp(app, env) });
  try {
    note(`Open this link in a browser on this machine to create the App:\n  ${handshake.url}`);
    if (options.open) openBrowser(handshake.url);
    // GitHub allows an hour for the whole flow.
    const end = await Promise.race([handshake.created, exitCode, pause(HOUR, null, { ref: false })]);
    if (end === null) throw new Error('No App was created within an hour. Run it again.');
    if (typeof end === 'number') return end;
    const { id: appId, slug, installUrl } = end;
    print(options.format, { appId, slug, folder, webhookUrl: wishes.webhookUrl, installUrl }, describe);
    return 0;
  } finally {
    await handshake.close();
  }
}

async function askWishes({ org, webhookUrl, yes }: InitOptions): Promise<AppWishes> {
  const wish = async (
    given: string | undefined,
    question: string,
    parse: typeof parseOrganization,
  ): Promise<string | null> =>
    given !== undefined || yes || !hasTerminal() ? parse(given?.trim() ?? '') : askText(question, parse);
  return {
    organization: await wish(org, 'Which organization owns the App? (empty: your own account)', parseOrganization),
    webhookUrl: await wish(webhookUrl, 'At which URL can GitHub reach `serve`? (empty: it polls)', parseWebhookUrl),
  };
}

/** Before there is a key to lose. */
async function checkWritable(folder: string): Promise<void> {
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    await access(folder, constants.W_OK);
  } catch (error) {
    const cause = String(codeOf(error));
    throw new Error(`The App's key cannot be kept in ${folder} (${cause}). Set XDG_CONFIG_HOME to a folder of yours.`);
  }
}

function describe({ appId, slug, folder, webhookUrl, installUrl }: Created): string {
  const config = join(dirname(folder), 'config.yml');
  return [
    `Created the App ${slug} (ID ${appId}). Its key and secret are in ${folder}, which only you can read.`,
    '',
    `1. Install it on your repositories: ${installUrl}`,
    '2. Run `pr-shepherd init` to choose an agent and check it all.',
    webhookUrl
      ? `3. Have ${webhookUrl} pass to /webhooks on port 3000.`
      : `3. With no webhook it polls, so name them in ${config}: repositories: [owner/repo]`,
    '4. Run `pr-shepherd serve`. It needs no variable.',
  ].join('\n');
}
