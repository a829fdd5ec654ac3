// @replayed: runs inside workflows, so a change must keep old histories replaying.
export function messageOf(error: unknown): string {
  // Not `instanceof Error`: errors also arrive from other realms, such as the workflow sandbox.
  return typeof error === 'object' && error !== null && 'message' in error ? String(error.message) : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): unknown {
  return typeof error === 'object' && error !== null && 'code' in error ? error.code : undefined;
}
