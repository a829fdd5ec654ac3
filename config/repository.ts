import type { SettingsLayer } from '../core/model/settings.ts';

let parsers: Promise<[typeof import('./entries.ts'), typeof import('./parse.ts')]> | undefined;

/** They take longer to load than a short command takes to run, so they wait until a repository has a file. */
function loadParsers(): NonNullable<typeof parsers> {
  return (parsers ??= import('./entries.ts').then(async (entries) => [entries, await import('./parse.ts')]));
}

/** Reads the file on a repository's default branch, which `label` names in messages. Throws a `ConfigError`. */
export async function parseRepositoryConfig(
  bytes: Uint8Array,
  label: string,
): Promise<{ layer: SettingsLayer; warnings: string[] }> {
  const [{ readEntries }, { ignoreHostKeys, parseEntries }] = await loadParsers();
  const reason = "a repository must not choose what runs on the host. Use the operator's file.";
  const { layer, warnings } = parseEntries(ignoreHostKeys(readEntries(bytes, label), reason));
  return { layer, warnings };
}
