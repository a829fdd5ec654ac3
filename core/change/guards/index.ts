// The checks on a change of ours before it is pushed. They never see the author's commits or the base's.
import type { GuardFinding } from '../../model/fix.ts';
import { pathGlobs } from '../../basics/patterns.ts';
import type { Settings } from '../../model/settings.ts';
import { list, oneLine } from '../../basics/text.ts';
import { addedLines, removedLines, type FileDiff } from './diff.ts';
import { pathsWithMarkers, type Conflict } from './conflict-markers.ts';
import { pathsBroughtBack, type PastCommit } from './reverts.ts';
import type { SecretScanner } from './secrets.ts';

export interface OurChange {
  files: FileDiff[];
  /** The conflicts that it is meant to resolve. */
  conflicts: Conflict[];
  message: string;
  /** Their lines are not there to be read, and so do not make it large. */
  generated?: string[];
}

export interface HoldRules extends Readonly<Settings['guards']> {
  history: PastCommit[];
  earlierChanges: string[];
}

const LFS_OBJECT = /^oid sha256:[0-9a-f]{64}$/;

/** Why the change may never be pushed, whoever approves it. Null when nothing forbids it. */
export function findRefusal({ files, conflicts, message }: OurChange, secrets: SecretScanner): GuardFinding | null {
  const places = [
    { place: 'the commit message', text: message, path: undefined },
    ...files.flatMap((file) => [
      { place: 'a file name', text: file.deleted ? '' : file.path, path: file.path },
      { place: oneLine(secrets.redact(file.path)), text: addedLines(file).join('\n'), path: file.path },
    ]),
  ];
  for (const { place, text, path } of places) {
    const kind = secrets.find(text);
    if (kind) return { guard: 'secret', path, detail: `The change has a secret (${kind}) in ${place}.` };
  }
  const marked = pathsWithMarkers(files, conflicts);
  if (marked.length > 0) {
    return {
      guard: 'conflict-markers',
      path: marked[0],
      detail: `The change has conflict markers in ${list(marked)}.`,
    };
  }
  const pointers = files.filter(overwritesLfsPointer).map(({ path }) => path);
  if (pointers.length === 0) return null;
  return {
    guard: 'lfs-pointer',
    path: pointers[0],
    detail: `The change rewrites ${list(pointers)}, which Git LFS stores.`,
  };
}

function overwritesLfsPointer(file: FileDiff): boolean {
  return addedLines(file).length > 0 && removedLines(file).some((line) => LFS_OBJECT.test(line));
}

/** Why a person must approve the change first, whatever it means. `weigh` reads it as code. */
export function findHolds({ files, generated = [] }: OurChange, rules: HoldRules): GuardFinding[] {
  const holds: GuardFinding[] = [];

  const touched = [...new Set(files.flatMap((file) => [file.oldPath, file.path]))].filter(
    pathGlobs(rules.protectedPaths),
  );
  if (touched.length > 0)
    holds.push({ guard: 'protected-path', path: touched[0], detail: `touches the protected ${list(touched)}` });

  const lines = files.reduce(
    (sum, file) =>
      sum + (file.binary || generated.includes(file.path) ? 0 : addedLines(file).length + removedLines(file).length),
    0,
  );
  if (lines > rules.maxChangedLines) {
    holds.push({
      guard: 'too-large',
      detail: `changes ${lines} lines, and guards.maxChangedLines is ${rules.maxChangedLines}`,
    });
  }

  const again = pathsBroughtBack(files, rules.history, rules.earlierChanges);
  if (again.length > 0) {
    holds.push({ guard: 'reverted-change', detail: `brings back a change to ${list(again)} that a person undid` });
  }
  return holds;
}
