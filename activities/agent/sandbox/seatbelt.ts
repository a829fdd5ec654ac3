import { join } from 'node:path';
import { realPaths } from '../files.ts';
import { type PathAccess, type Confine, rulesOf } from './policy.ts';

/** Seatbelt cannot put one folder in another's place, so tools are told where their caches are. */
const CACHE_VARIABLES = [
  'XDG_CACHE_HOME',
  'npm_config_cache',
  'YARN_CACHE_FOLDER',
  'PIP_CACHE_DIR',
  'GOCACHE',
  'GOMODCACHE',
];

// A later rule overrides an earlier one.
const BASE = [
  '(version 1)',
  '(allow default)',
  '(deny file-write*)',
  '(allow file-write* (subpath "/dev"))',
  '(deny process-info* signal)',
  '(allow process-info* signal (target same-sandbox))',
  '(deny appleevent-send lsopen job-creation)',
];

const RULES: Record<PathAccess, (path: string) => string[]> = {
  // Metadata stays readable, or no path through the state folder to the checkout could be resolved.
  hidden: (path) => [
    `(deny file-read-data file-write* (subpath ${path}))`,
    `(deny network-outbound (remote unix-socket (subpath ${path})))`,
  ],
  readOnly: (path) => [`(allow file-read-data (subpath ${path}))`, `(deny file-write* (subpath ${path}))`],
  writable: (path) => [`(allow file-read-data file-write* (subpath ${path}))`],
};

export const seatbelt: Confine = async (program, command, policy) => {
  if (policy.enclosure) throw new Error('Seatbelt cannot close the network.');
  const [folder] = await realPaths(policy.provider ? [policy.provider.folder] : []);
  const settings = folder ? (policy.provider?.settings ?? []).map((name) => join(folder, name)) : [];
  const rules = rulesOf({
    ...policy,
    writable: [...policy.writable, ...(folder ? [folder] : [])],
    readOnly: [...policy.readOnly, ...settings],
  });
  // Paths go in as parameters, so that no character in them can become part of the profile.
  const parameters = rules.flatMap(({ path }, index) => ['-D', `PATH_${index}=${path}`]);
  const profile = [...BASE, ...rules.flatMap(({ access }, index) => RULES[access](`(param "PATH_${index}")`))];
  const caches = Object.fromEntries(CACHE_VARIABLES.map((name) => [name, join(policy.temp, name)]));
  return {
    ...command,
    argv: [program, ...parameters, '-p', profile.join('\n'), ...command.argv],
    env: { ...command.env, ...caches },
  };
};
