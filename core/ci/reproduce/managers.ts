// The package managers: how each is recognised, installs, and brings its lock file up to date.

export interface PackageManager {
  program: string;
  /** Of managers for one language, a folder gets the first that it shows signs of. */
  language: 'node' | 'python' | 'go' | 'rust' | 'java' | 'ruby';
  /** A file by which a folder is known to be its project. */
  sign: string;
  manifest: string;
  /** `has` tells whether the folder holds a file. */
  install: (has: (name: string) => boolean) => string;
  lock?: {
    file: string;
    /** Changes no version that it need not change. */
    update: (has: (name: string) => boolean) => string;
    /** What it starts from in a conflict: the markers, which it reads itself, or the lines of both sides or of the base. */
    merges: 'markers' | 'both' | 'base';
  };
}

const isBerry = (has: (name: string) => boolean): boolean => has('.yarnrc.yml');
const NODE = { language: 'node', manifest: 'package.json' } as const;
const PYTHON = { language: 'python', manifest: 'pyproject.toml' } as const;

function locked(
  file: string,
  merges: 'markers' | 'both' | 'base',
  update: string,
): Pick<PackageManager, 'sign' | 'lock'> {
  return { sign: file, lock: { file, merges, update: () => update } };
}

const npm = (file: string): PackageManager => ({
  ...NODE,
  ...locked(file, 'markers', 'npm install --package-lock-only --ignore-scripts'),
  program: 'npm',
  install: () => 'npm ci',
});

const gradle = (file: string): PackageManager => ({
  ...{ program: 'gradle', language: 'java', sign: file, manifest: file },
  install: (has) => `${has('gradlew') ? './gradlew' : 'gradle'} --no-daemon testClasses`,
});

export const MANAGERS: readonly PackageManager[] = [
  {
    ...NODE,
    ...locked('pnpm-lock.yaml', 'markers', 'pnpm install --lockfile-only --no-frozen-lockfile --ignore-scripts'),
    program: 'pnpm',
    install: () => 'pnpm install --frozen-lockfile',
  },
  {
    ...NODE,
    program: 'yarn',
    sign: 'yarn.lock',
    install: (has) => `yarn install ${isBerry(has) ? '--immutable' : '--frozen-lockfile'}`,
    lock: {
      file: 'yarn.lock',
      merges: 'markers',
      update: (has) => `yarn install ${isBerry(has) ? '--no-immutable --mode update-lockfile' : '--ignore-scripts'}`,
    },
  },
  npm('npm-shrinkwrap.json'),
  npm('package-lock.json'),
  { ...PYTHON, ...locked('uv.lock', 'base', 'uv lock'), program: 'uv', install: () => 'uv sync --frozen' },
  {
    ...PYTHON,
    // Before its version 2, Poetry upgrades everything unless it is told not to.
    ...locked(
      'poetry.lock',
      'base',
      'case $(poetry --version) in *" 1."*) poetry lock --no-update;; *) poetry lock;; esac',
    ),
    program: 'poetry',
    install: () => 'poetry install --no-interaction',
  },
  {
    ...{ program: 'pip', language: 'python', sign: 'requirements.txt', manifest: 'requirements.txt' },
    install: (has) => `pip install -r requirements.txt${has('requirements-dev.txt') ? ' -r requirements-dev.txt' : ''}`,
  },
  {
    ...locked('go.sum', 'both', 'go mod tidy'),
    ...{ program: 'go', language: 'go', sign: 'go.mod', manifest: 'go.mod' },
    install: () => 'go mod download',
  },
  {
    ...locked('Cargo.lock', 'base', 'cargo update --workspace'),
    ...{ program: 'cargo', language: 'rust', sign: 'Cargo.toml', manifest: 'Cargo.toml' },
    install: () => 'cargo fetch',
  },
  {
    ...{ program: 'mvn', language: 'java', sign: 'pom.xml', manifest: 'pom.xml' },
    install: (has) => `${has('mvnw') ? './mvnw' : 'mvn'} --batch-mode --quiet dependency:go-offline`,
  },
  gradle('build.gradle.kts'),
  gradle('build.gradle'),
  {
    ...locked('Gemfile.lock', 'base', 'bundle lock'),
    ...{ program: 'bundle', language: 'ruby', sign: 'Gemfile', manifest: 'Gemfile' },
    install: () => 'bundle install',
  },
];

const DEPENDENCY_FILES = new Set(MANAGERS.flatMap(({ sign, manifest, lock }) => [sign, manifest, lock?.file]));

/** A change to such a file may change what set-up installs. */
export function namesDependencies(name: string): boolean {
  return DEPENDENCY_FILES.has(name) || /^requirements.*\.txt$|^setup\.(?:py|cfg)$/.test(name);
}
