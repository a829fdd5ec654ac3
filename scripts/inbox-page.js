// Bundles the inbox's page into dist/inbox/. Its libraries go into the bundle, so users need not install them.
import { copyFileSync } from 'node:fs';
import { build } from 'esbuild';

export async function buildInboxPage() {
  await build({
    entryPoints: ['main.ts', 'style.css', 'index.html', 'icon.svg'].map((name) => `cli/inbox/page/${name}`),
    outdir: 'dist/inbox',
    bundle: true,
    format: 'esm',
    loader: { '.html': 'copy', '.svg': 'copy' },
    logLevel: 'warning',
  });
  copyFileSync('node_modules/diff/LICENSE', 'dist/inbox/diff.LICENSE');
  copyFileSync('node_modules/p-limit/license', 'dist/inbox/p-limit.LICENSE');
}
