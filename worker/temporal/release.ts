/** What `temporal --version` prints. Only the server's version identifies a binary. */
export interface TemporalVersions {
  cli: string;
  server: string;
}

/** What a build prints for the CLI's version when its packager has given it none. */
export const UNSTAMPED = '0.0.0-DEV';

export const OFFICIAL_BUILD: TemporalVersions = { cli: '1.9.1', server: '1.32.0' };
export const CONDA_BUILD: TemporalVersions = { cli: UNSTAMPED, server: '1.31.0' };
export const CONDA_VERSION = '1.7.0';

/** The dev server never migrates its database. These make the same tables, and each has opened the other's. */
export const TESTED_SERVERS: readonly string[] = [CONDA_BUILD.server, OFFICIAL_BUILD.server];
