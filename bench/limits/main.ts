// `npm run limits`. docs/reference/limits.md describes the trials.
import { Argument, Command } from 'commander';
import { exitOnSignals } from '../rig/service.ts';
import { TRIALS } from './trials.ts';

const command = new Command('npm run limits --')
  .addArgument(new Argument('[trials...]', 'all of them unless named').choices(Object.keys(TRIALS)))
  .parse();
exitOnSignals();
for (const [name, trial] of Object.entries(TRIALS)) {
  if (command.args.length > 0 && !command.args.includes(name)) continue;
  const startedAt = Date.now();
  const figures = await trial();
  console.log(`held ${name}`, { ...figures, seconds: Math.round((Date.now() - startedAt) / 1000) });
}
