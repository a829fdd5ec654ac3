/** The last part of a repository's path, whose separator is always a slash. */
export const baseName = (path: string): string => path.slice(path.lastIndexOf('/') + 1);
