import { SECOND } from '../../core/basics/duration.ts';
import { messageOf } from '../../core/basics/errors.ts';

const TIMEOUT_MS = 10 * SECOND;

/** Posts to `notify.url`. Says what went wrong, without the address, which is itself the secret. */
export async function postNotification(url: string, body: { text: string }): Promise<string | null> {
  try {
    const response = await fetch(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
      redirect: 'manual',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    await response.body?.cancel();
    return response.ok ? null : `answered ${response.status}`;
  } catch (error) {
    return `could not be reached (${messageOf(error).replaceAll(url, 'its address')})`;
  }
}
