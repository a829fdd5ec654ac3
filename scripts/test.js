// `npm test`, and with `--long` or `--agents` the test files that it leaves out. Other arguments go to jest.
import { execFile } from 'node:child_process';
import { installAndBuild, root, run } from './prepare.js';

const STATIC_CHECKS = [
  ['run', '--silent', 'lint'],
  ['run', '--silent', 'typecheck'],
  ['exec', '--no', '--', 'prettier', '--check', '--cache', '--log-level', 'warn', '.'],
  ['exec', '--no', '--', 'knip', '--no-progress'],
];

/**
 * Holds the output back until the command ends, so that checks which run side by side stay readable.
 * @param {string[]} args
 * @returns {Promise<boolean>}
 */
function passes(args) {
  return new Promise((resolve) => {
    execFile('npm', args, { cwd: root, maxBuffer: Infinity }, (error, stdout, stderr) => {
      process.stderr.write(stdout + stderr);
      if (error) console.error(`\`npm ${args.join(' ')}\` failed.`);
      resolve(!error);
    });
  });
}

/** @param {string[]} args */
function jest(...args) {
  run('npm', ['run', '--silent', 'jest', '--', ...args]);
}

const args = process.argv.slice(2);
installAndBuild();
if (args[0] === '--long') jest(...args.slice(1), '--testMatch=**/*.long.test.ts');
else if (args[0] === '--agents') run('npm', ['exec', '--no', '--', 'tsx', 'scripts/test-agents.ts', ...args.slice(1)]);
else if ((await Promise.all(STATIC_CHECKS.map(passes))).includes(false)) process.exitCode = 1;
else jest(...args, String.raw`--testPathIgnorePatterns=\.long\.test\.ts$`);
