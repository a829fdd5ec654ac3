import { resolve } from 'node:path';
import type { Environment } from '../core/api/endpoints.ts';
import type { Settings, SettingsLayer } from '../core/model/settings.ts';
import { DEFAULT_SETTINGS } from './defaults.ts';
import { findConfigFiles } from './discover.ts';
import { CACHE_TTL_VARIABLE, cacheTtlMs, expandHome } from './environment.ts';
import { ConfigError } from './error.ts';
import { applyLayers } from './layers.ts';
import type { ParsedConfig } from './parse.ts';

export interface ConfigRequest {
  /** The value of `--config`. */
  file?: string | undefined;
  cwd: string;
  env: Environment;
}

export interface LoadedConfig {
  settings: Settings;
  /** What the file sets. */
  layer: SettingsLayer;
  /** By the file's key names: `FILE:LINE` or an environment variable. A key that is absent has its default. */
  sources: Record<string, string>;
  warnings: string[];
  file: string | null;
}

/** The operator's settings. Throws a `ConfigError` rather than run on a part of the file. */
export async function loadConfig({ file: named, cwd, env }: ConfigRequest): Promise<LoadedConfig> {
  if (named === '') throw new ConfigError('--config needs the name of a file.');
  const [[file = null, ...unread] = [], ...further] =
    named === undefined ? findConfigFiles(cwd, env) : [[resolve(cwd, expandHome(named, env))]];

  let parsed: ParsedConfig = { layer: {}, sources: {}, warnings: [] };
  if (file !== null) {
    // The parsers take longer to load than a short command takes to run.
    const { readOperatorFile } = await import('./operator-file.ts');
    const fallbacks = further.flatMap((files) => files.slice(0, 1));
    parsed = await readOperatorFile(file, { isNamed: named !== undefined, fallbacks, cwd, env });
  }

  const ttlMs = cacheTtlMs(env);
  return {
    settings: applyLayers(DEFAULT_SETTINGS, parsed.layer, ttlMs === null ? null : { cache: { ttlMs } }),
    layer: parsed.layer,
    sources: { ...parsed.sources, ...(ttlMs !== null && { 'cache.ttlSeconds': CACHE_TTL_VARIABLE }) },
    warnings: [...unread.map((other) => `${other} is not read, because ${file} is. Keep one.`), ...parsed.warnings],
    file,
  };
}
