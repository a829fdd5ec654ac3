import { diagnoseLog } from '../../core/ci/diagnosis/diagnose.ts';
import type { DiagnosisSettings, Evidence } from '../../core/ci/diagnosis/types.ts';

export const SETTINGS: DiagnosisSettings = {
  timeoutPatterns: [],
  infraPatterns: [],
  logMaxLines: 50,
  logMaxChars: 3000,
};
export const EXIT = '##[error]Process completed with exit code 1.';

/** A step as the runner logs it: the echoed script, then the output. */
export function step(script: string, ...output: string[]) {
  const lines = script.split('\n');
  const echo = lines.map((line) => `\u001b[36;1m${line}\u001b[0m`);
  return [`##[group]Run ${lines[0]}`, ...echo, 'shell: /usr/bin/bash -e {0}', '##[endgroup]', ...output].join('\n');
}

/** A whole job, with its set-up, clean-up and timestamps. */
export function job(...steps: string[]) {
  const lines = ['Runner name: builder', ...steps, 'Post job cleanup.', 'Removing credentials'].join('\n').split('\n');
  return `\ufeff${lines.map((line) => `2026-03-04T05:06:07.1234567Z ${line}\n`).join('')}`;
}

export function failedJob(...output: string[]) {
  return job(step('make check', ...output, EXIT));
}

/** Lines that say nothing, and differ in more than a number. */
export function chatter(lines: number) {
  return Array.from({ length: lines }, (_, index) => `visiting module m${index} of the project`).join('\n');
}

export async function* chunks(bytes: Uint8Array, sizes = [65_536]) {
  for (let offset = 0, turn = 0; offset < bytes.length; turn++) {
    yield bytes.subarray(offset, (offset += sizes[turn % sizes.length]!));
  }
}

export function diagnose(log: string | null, evidence: Evidence = {}, settings: Partial<DiagnosisSettings> = {}) {
  return diagnoseLog(log === null ? null : chunks(Buffer.from(log)), evidence, { ...SETTINGS, ...settings });
}
