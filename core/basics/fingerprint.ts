// @replayed: runs inside workflows, so a change must keep old histories replaying.
// In a workflow, each use of a global goes through the sandbox.
const { imul } = Math;

/** 64-bit FNV-1a-style digest for noticing change. Not for secrets. Workflows cannot load `node:crypto`. */
export function fingerprint(value: unknown): string {
  const text = JSON.stringify(value);
  let low = 0x811c9dc5;
  let high = 0x9e3779b9;
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    low = imul(low ^ unit, 0x01000193);
    high = imul(high ^ unit ^ (low >>> 15), 0x5bd1e995);
  }
  return [high, low].map((half) => (half >>> 0).toString(36).padStart(7, '0')).join('');
}
