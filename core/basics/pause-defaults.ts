// The defaults of `iterate.cooldownSeconds` and `agent.debounce`, at which alone the rules may cut them short.
import { SECOND } from './duration.ts';

export const USUAL_COOLDOWN_MS = 30 * SECOND;
export const USUAL_DEBOUNCE_MS = 20 * SECOND;
