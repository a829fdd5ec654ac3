// A subject names what attempts, skips and questions are about. These two are not a check's or a piece of feedback's.

/** Both the subject of a conflict and the id of its item in the agent's task. */
export const CONFLICT = 'conflict';

/** The subject of a refusal to mark it ready. */
export const DRAFT = 'draft';
