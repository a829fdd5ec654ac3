import { REVIEW_BOTS } from './bots.ts';
import { CI_SET_UPS } from './ci.ts';
import { LASTING } from './lasting.ts';
import { ORDINARY } from './ordinary.ts';

export const STORIES = [...ORDINARY, ...LASTING, ...CI_SET_UPS, ...REVIEW_BOTS];

/** The first release misjudges the others, and may do so before an upgrade can help. */
export const FIRST_RELEASE_STORIES = [...ORDINARY, ...LASTING];
