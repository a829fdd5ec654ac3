// Tells the new files that belong to a fix from those that working on it left behind.
import { baseName } from '../../basics/paths.ts';

/** No change is ever about these. */
const BY_PRODUCTS = [
  /(?:^|\/)(?:__pycache__|node_modules|\.venv|\.tox|\.nox|\.gradle|\.nyc_output|\.hypothesis|\.turbo|htmlcov)\//,
  /(?:^|\/)(?:\.(?:pytest|mypy|ruff)_cache|\.(?:parcel-|sass-)?cache|[^/]+\.egg-info|\.aider[^/]*)\//,
  /(?:^|\/)(?:\.DS_Store|Thumbs\.db|nohup\.out|\.coverage|\.eslintcache|\.phpunit\.result\.cache|\.aider\.[^/]*)$/,
  /\.(?:py[co]|sw[nop]|tsbuildinfo|stackdump)$|~$|(?:^|\/)(?:#[^/]+#|\.#[^/]+|core\.\d+)$/,
];
/** A test may need one of these as its input. */
const OUTPUT =
  /\.(?:log(?:\.\d+)?|out|tmp|temp|pid|prof|class|o|bak\d*|orig|rej|backup)$|(?:^|\/)(?:lcov\.info|coverage(?:-final)?\.(?:xml|json))$/i;
const SCRATCH_TEXT = /^(?:[\w-]*[_-])?(?:output|log|debug|stdout|stderr)\.txt$/i;
/** `a.js.old`, `a.js-e` from the wrong `sed`, and `a_backup.js` or `a copy.js`. */
const COPY_MARKS = [
  /(?:\.(?:old|save|prev|copy|original|bk|bkp)|-e)$/i,
  /[._ -](?:old|orig|original|bak|backup|copy)(?=\.\w+$)/i,
];
const FIXTURES = /(?:^|\/)_*(?:fixtures?|test-?data|test_data|snapshots?|golden|samples?|examples?|resources)_*\//i;

const folderOf = (path: string): string => path.slice(0, path.lastIndexOf('/') + 1);

/** Its folder, and what in its name is suspect. Null when nothing is. */
function kindOf(path: string): string | null {
  const [mark] = [...BY_PRODUCTS, OUTPUT].flatMap((pattern) => pattern.exec(path) ?? []);
  return mark ? folderOf(path) + mark : null;
}

/** `isWanted` says whether the fix itself relies on a file of this name. */
export function findLeftovers(added: string[], tracked: string[], isWanted: (name: string) => boolean): string[] {
  const existing = new Set([...tracked, ...added]);
  const kinds = new Set(tracked.map(kindOf));
  return added.filter((path) => {
    const isCopy = COPY_MARKS.some((mark) => mark.test(path) && existing.has(path.replace(mark, '')));
    if (isCopy || SCRATCH_TEXT.test(path)) return !isWanted(baseName(path));
    // The repository may keep such files there already.
    if (kindOf(path) === null || kinds.has(kindOf(path))) return false;
    if (BY_PRODUCTS.some((pattern) => pattern.test(path))) return true;
    const isBackup = existing.has(path.replace(OUTPUT, ''));
    return !isWanted(baseName(path)) && (isBackup || !FIXTURES.test(path));
  });
}
