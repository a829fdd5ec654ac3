// The part of a diff that a person is shown first.
import { count, list } from '../basics/text.ts';

const MAX_PREVIEW_CHARS = 20_000;
/** Less than this shows hardly more than a file's header. */
const MIN_SHARE_CHARS = 1000;

interface Patch {
  path: string;
  text: string;
}

/** Held files come first and share the room, so that no other file can push them out of sight. */
export function previewOf(patches: readonly Patch[], heldPaths: readonly string[]): { text: string; isWhole: boolean } {
  const held = patches.filter(({ path }) => heldPaths.includes(path));
  const shown = new Map<Patch, string>();
  let room = MAX_PREVIEW_CHARS;
  for (const [index, patch] of held.toSorted((a, b) => a.text.length - b.text.length).entries()) {
    const share = Math.min(room, Math.max(MIN_SHARE_CHARS, Math.floor(room / (held.length - index))));
    shown.set(patch, firstLines(patch.text, share));
    room -= shown.get(patch)?.length ?? 0;
  }
  const others = patches.filter((patch) => !shown.has(patch));
  for (const patch of others.toSorted((a, b) => a.text.length - b.text.length)) {
    const text = firstLines(patch.text, room);
    shown.set(patch, text);
    room -= text.length;
  }

  const ordered = [...held, ...others];
  const text = ordered.map((patch) => shown.get(patch)).join('');
  const cut = ordered.flatMap((patch) => {
    const missing = patch.text.slice(shown.get(patch)?.length).split('\n').length - 1;
    return missing > 0 ? [`${patch.path} (${count(missing, 'line')})`] : [];
  });
  if (cut.length === 0) return { text, isWhole: true };
  return { text: `${text}\nLeft out: ${list(cut, 20)}. "pr-shepherd show --diff" prints all of it.\n`, isWhole: false };
}

function firstLines(text: string, limit: number): string {
  return text.length <= limit ? text : text.slice(0, text.slice(0, limit).lastIndexOf('\n') + 1);
}
