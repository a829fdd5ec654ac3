// Whether a command uses the embedded Temporal or an existing one.
import { type Environment, variable } from '../../core/api/endpoints.ts';
import { hasDatabase } from './state-folder.ts';

/** Temporal's own tools read the default profile unasked. Here that would be a surprise: it may point at anything. */
export function asksForProfile(env: Environment): boolean {
  return ['TEMPORAL_PROFILE', 'TEMPORAL_CONFIG_FILE'].some((name) => variable(env, name) !== undefined);
}

/** A profile may have been chosen for other work, so alone it never leads away from workflows that are stored here. */
export function isExternal(env: Environment): boolean {
  return variable(env, 'TEMPORAL_ADDRESS') !== undefined || (asksForProfile(env) && !hasDatabase(env));
}
