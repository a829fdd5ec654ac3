export default {
  testEnvironment: 'node',
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': ['@swc/jest', { jsc: { parser: { syntax: 'typescript' }, target: 'es2022' } }] },
  globalSetup: '<rootDir>/test/support/global-setup.ts',
  testSequencer: '<rootDir>/test/support/sequencer.js',
  runtime: '<rootDir>/test/support/runtime.cjs',
  // Only a hang should meet it, also on a machine that is busy with other work.
  testTimeout: 240_000,
  // Most of a scenario's time is spent waiting on other processes, so even two cores keep three workers busy.
  maxWorkers: 3,
  // Node never frees a test file's modules, and each git command forks the worker, at a cost that grows with its size.
  workerIdleMemoryLimit: '300MB',
};
