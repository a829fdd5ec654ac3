// What has been read once and cannot change, or hardly: a file's content, a finished commit's checks.

/** Values are plain JSON. Any entry may be lost, and is then read again. */
export interface Shelf {
  read<Value>(key: string): Value | null;
  write(key: string, value: unknown): void;
}

const MAX_ENTRIES = 5000;

/** The entry that has gone unused for longest makes room. */
export function createMemoryShelf(): Shelf {
  const entries = new Map<string, unknown>();
  function write(key: string, value: unknown): void {
    entries.delete(key);
    entries.set(key, value);
    const [oldest] = entries.keys();
    if (entries.size > MAX_ENTRIES && oldest !== undefined) entries.delete(oldest);
  }
  return {
    write,
    read<Value>(key: string): Value | null {
      if (!entries.has(key)) return null;
      write(key, entries.get(key));
      return entries.get(key) as Value;
    },
  };
}

/** The shelved value if it will do, or else what `load` gives. */
export async function shelved<Value>(
  shelf: Shelf,
  key: string,
  load: () => Promise<Value>,
  willDo: (value: Value) => boolean = () => true,
): Promise<Value> {
  const known = shelf.read<Value>(key);
  if (known !== null && willDo(known)) return known;
  const value = await load();
  shelf.write(key, value);
  return value;
}
