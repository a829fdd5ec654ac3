import { messageOf } from '../../core/basics/errors.ts';

export interface Health {
  /** `skip`: it could not be checked, for the reason in `detail`. */
  status: 'ok' | 'warn' | 'fail' | 'skip';
  detail: string;
}

export interface Examination extends Health {
  name: string;
}

/** Our errors name their cause and their mend, so one that is thrown is a finding as it stands. */
export async function examine(name: string, check: () => Promise<Health>): Promise<Examination> {
  try {
    return { name, ...(await check()) };
  } catch (error) {
    return { name, status: 'fail', detail: messageOf(error) };
  }
}
