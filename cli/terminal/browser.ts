import { spawn } from 'node:child_process';

/** Only for a person at a desktop. It may fail quietly, so print the address as well. */
export function openBrowser(url: string): void {
  const { env, platform, stdout } = process;
  const hasDesktop = platform === 'darwin' || Boolean(env['DISPLAY'] || env['WAYLAND_DISPLAY']);
  const program = env['BROWSER'] || (hasDesktop && (platform === 'darwin' ? 'open' : 'xdg-open'));
  if (!stdout.isTTY || !program) return;
  spawn(program, [url], { stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref();
}
