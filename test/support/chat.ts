import { afterAll } from '@jest/globals';
import { listenAsChat } from '../../bench/rig/chat.ts';

/** Stands at `notify.url` until the test file ends. `refuses` answers a post with 503. */
export async function startChat(refuses = (_text: string) => false) {
  const chat = await listenAsChat(refuses);
  afterAll(() => chat.close());
  return chat;
}
