import { loadConfig } from '../../config/load.ts';
import { diagnoseLog } from '../../core/ci/diagnosis/diagnose.ts';
import { print, warn, type GlobalOptions } from '../terminal/output.ts';
import { nameOfLog, openLog } from './saved-log.ts';

export async function explainLog(file: string, options: GlobalOptions): Promise<void> {
  const { settings, warnings } = await loadConfig({ file: options.config, cwd: process.cwd(), env: process.env });
  for (const warning of warnings) warn(warning);

  let hasText = false;
  const { kind, reason, excerpt } = await diagnoseLog(openLog(file), {}, settings.checks, (text) => {
    hasText ||= /\S/.test(text);
  });
  if (!hasText) {
    throw new Error(`The log in ${nameOfLog(file)} is empty. Save a job's log with: gh run view --job ID --log`);
  }
  print(options.format, { kind, reason, excerpt }, () => `Kind: ${kind}\nReason: ${reason}\n\n${excerpt}`);
}
