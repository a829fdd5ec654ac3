import { loadConfig } from '../../config/load.ts';
import type { InboxOptions } from '../commands/inbox.ts';
import { hosting } from '../instance/hosting.ts';
import { openBrowser } from '../terminal/browser.ts';
import { onInterruption } from '../terminal/interruption.ts';
import { note, print, warn } from '../terminal/output.ts';
import { createRoutes } from './routes.ts';
import { serveInbox } from './server.ts';
import { postingOfInbox } from './workers.ts';

/** An answer needs a worker that acts on it, so this hosts one as `watch` does, and does not borrow a passive one. */
export async function inbox({ config, format, port, since: sinceMs, open }: InboxOptions): Promise<void> {
  const { env } = process;
  const { settings, warnings } = await loadConfig({ file: config, cwd: process.cwd(), env });
  warnings.forEach(warn);
  const interruption = onInterruption();
  // Before Temporal, so that a port in use resumes nothing.
  const server = await serveInbox(port);
  let isAnnounced = false;
  try {
    await hosting({
      env,
      settings,
      refs: [],
      post: postingOfInbox,
      async run(access, lost, { workOn }) {
        server.answerWith(createRoutes({ access, env, settings, sinceMs }), lost);
        if (!isAnnounced) print(format, { url: server.url }, ({ url }) => `Your inbox: ${url}`);
        if (!isAnnounced && open) openBrowser(server.oneTimeUrl);
        if (workOn.length > 0) note('Shepherding goes on here until Ctrl-C.');
        isAnnounced = true;
        await interruption.exitCode;
      },
    });
  } finally {
    server.close();
  }
}
