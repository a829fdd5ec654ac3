// Nothing here loads Temporal's SDK until the server has been spawned, so that the two start side by side.
export { workflowUrl, type TemporalAccess } from './access.ts';
export { findTemporalBinary } from './binary.ts';
export { isExternal } from './choice.ts';
export { openTemporal } from './open.ts';
export { startServer } from './server.ts';
export { embeddedServerVersion, hasDatabase } from './state-folder.ts';
