import { execFile } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { promisify } from 'node:util';
import * as z from 'zod';
import { messageOf } from '../../core/basics/errors.ts';
import { OFFICIAL_BUILD } from './release.ts';

export const OFFICIAL_SITE = 'https://temporal.download';

// Short, because a firewall that drops packets should not hold up the next source.
const ANSWER_TIMEOUT_MS = 3000;
const STALL_TIMEOUT_MS = 20_000;
// The same as the SDK's. The site answers 503 while a release is being deployed.
const RETRY_PAUSES_MS = [200, 400, 800];

const Release = z.object({ archiveUrl: z.url(), fileToExtract: z.string().regex(/^\w[\w.-]*$/) });

/** Unpacks Temporal's own build into `folder`, and gives its path. The SDKs ask the site in the same way. */
export async function fetchOfficial(folder: string, site: string, onProgress: (text: string) => void): Promise<string> {
  const query = new URLSearchParams({
    platform: process.platform,
    arch: process.arch === 'x64' ? 'amd64' : process.arch,
    format: 'tar.gz',
  });
  const answer = await get(`${site}/cli/v${OFFICIAL_BUILD.cli}?${query.toString()}`, ANSWER_TIMEOUT_MS);
  const { archiveUrl, fileToExtract } = parseRelease(answer.toString());

  const archive = await get(archiveUrl, STALL_TIMEOUT_MS, (percent) => onProgress(`Downloaded ${percent}%`));
  await writeFile(join(folder, 'archive.tar.gz'), archive);
  await promisify(execFile)('tar', ['-xzf', 'archive.tar.gz', fileToExtract], { cwd: folder });
  return join(folder, fileToExtract);
}

function parseRelease(text: string): z.infer<typeof Release> {
  try {
    return Release.parse(JSON.parse(text));
  } catch {
    throw new Error('the answer names no archive');
  }
}

/** An answer that asking again would not change. */
class DownloadRefused extends Error {}

/** Tries again after a silence, a broken connection, or an answer of 429 or 5xx. */
async function get(...request: Parameters<typeof getOnce>): Promise<Buffer> {
  for (const pauseMs of RETRY_PAUSES_MS) {
    try {
      return await getOnce(...request);
    } catch (error) {
      if (error instanceof DownloadRefused) throw error;
      await pause(pauseMs);
    }
  }
  return getOnce(...request);
}

/** Gives up after `silenceMs` without a byte, however long the whole takes. */
async function getOnce(url: string, silenceMs: number, onQuarter?: (percent: number) => void): Promise<Buffer> {
  const controller = new AbortController();
  const silence = setTimeout(() => controller.abort(new Error(`no answer for ${silenceMs / 1000} s`)), silenceMs);
  try {
    const response = await fetch(url, { signal: controller.signal });
    if (response.status === 429 || response.status >= 500) throw new Error(`HTTP ${response.status}`);
    if (!response.ok || !response.body) throw new DownloadRefused(`HTTP ${response.status}`);
    const total = Number(response.headers.get('content-length') ?? Infinity);
    const chunks: Uint8Array[] = [];
    let received = 0;
    let reported = 0;
    for await (const chunk of response.body as AsyncIterable<Uint8Array>) {
      silence.refresh();
      chunks.push(chunk);
      received += chunk.length;
      const percent = Math.min(100, Math.floor((4 * received) / total) * 25);
      if (percent > reported) onQuarter?.(percent);
      reported = percent;
    }
    return Buffer.concat(chunks);
  } catch (error) {
    if (error instanceof DownloadRefused) throw error;
    // `fetch` says only "fetch failed", and keeps the reason in the cause.
    throw new Error(messageOf((error as Error).cause ?? error) || 'no connection');
  } finally {
    clearTimeout(silence);
    controller.abort();
  }
}
