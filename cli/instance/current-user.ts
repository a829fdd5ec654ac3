import { userInfo } from 'node:os';

/** The name on an answer. A container's user may have none. */
export function currentUser(): string | undefined {
  try {
    return userInfo().username;
  } catch {
    return undefined;
  }
}
