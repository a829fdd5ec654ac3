// `npm run chaos`. docs/operate/reliability.md describes the method.
import { resolve } from 'node:path';
import { Command, Option } from 'commander';
import { wholeNumberFlag } from '../../cli/terminal/flags.ts';
import { exitOnSignals } from '../rig/service.ts';
import { CHECKS, type CheckName } from './checks.ts';
import { runChaos, type ChaosResult } from './run.ts';
import { SABOTAGES } from './sabotage.ts';
import { SCENES, type Prebuilt, type SceneName } from './scenes.ts';
import { STORIES } from './stories/index.ts';

interface Options extends Prebuilt {
  scene: SceneName;
  calm?: string[];
  seed: number;
  lives: number;
  logs?: string;
  break?: CheckName[] | true;
}

const CHECK_NAMES = Object.keys(CHECKS) as CheckName[];

const seconds = (ms: number): string => `${(ms / 1000).toFixed(1)} s`;
const longest = (times: number[]): string => seconds(Math.max(0, ...times));

function printChecks({ breaches }: ChaosResult): void {
  for (const [name, found] of Object.entries(breaches)) {
    console.log([`${found.length > 0 ? 'FAILED' : 'held  '} ${name}`, ...found].join('\n         '));
  }
}

async function storm(options: Options): Promise<boolean> {
  const { scene, seed, lives, logs } = options;
  console.log(`Scene ${scene}, seed ${seed}, ${lives} pull requests`);
  const result = await runChaos({ ...options, keepIn: logs });
  const { endings, requests, faults, writes, kills, takeoversMs, races, timelines } = result;
  const tally = [...new Set(endings)].toSorted().map((one) => `${endings.filter((end) => end === one).length} ${one}`);
  const undone = races.flatMap(({ readyForMs }) => readyForMs ?? []);
  for (const timeline of timelines) console.log(timeline);
  console.log(`Endings: ${tally.join(', ')}
Requests: ${requests}, of which ${faults} met a fault. Writes: ${writes}
Workers killed: ${kills}. Quick steps cut short: ${takeoversMs.length}, the longest held up for ${longest(takeoversMs)}
Pushes that overtook mark-ready: ${races.length}. A draft again: ${undone.length}, after at most ${longest(undone)}`);
  printChecks(result);
  return Object.values(result.breaches).flat().length === 0;
}

async function breakEach(names: CheckName[], { seed }: Options): Promise<boolean> {
  let allCaught = true;
  for (const name of names) {
    console.log(`\nBroken on purpose: ${SABOTAGES[name].what}.`);
    const result = await runChaos({ seed, lives: 1, broken: name });
    printChecks(result);
    const isCaught = Boolean(result.breaches[name]?.length);
    console.log(`The check "${name}" ${isCaught ? 'caught it' : 'MISSED IT'}.`);
    allCaught &&= isCaught;
  }
  return allCaught;
}

function run(options: Options): Promise<boolean> {
  return options.break ? breakEach(options.break === true ? CHECK_NAMES : options.break, options) : storm(options);
}

const options = new Command('npm run chaos --')
  .addOption(new Option('--scene <name>', 'where it takes place').choices(Object.keys(SCENES)).default('team'))
  .option('--seed <number>', 'chooses the stories, the faults and their order', wholeNumberFlag(0, 2 ** 31), 1)
  .option('--lives <number>', 'how many pull requests', wholeNumberFlag(1, 1000), 45)
  .addOption(
    new Option('--calm <stories...>', 'play only these, with no storm').choices(STORIES.map(({ name }) => name)),
  )
  .option('--release <folder>', 'a build of the first release, for the scene "upgrade"', (path) => resolve(path))
  .option('--temporal-server <folder>', 'holds the programs `server` and `sql`, for the scene "postgres"')
  .option('--logs <folder>', "keep the processes' logs here, and any history that does not replay")
  .addOption(new Option('--break [checks...]', 'break the product, and pass if the check fails').choices(CHECK_NAMES))
  .parse()
  .opts<Options>();
exitOnSignals();
process.exitCode = (await run(options)) ? 0 : 1;
