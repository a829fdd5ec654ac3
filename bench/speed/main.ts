// `npm run bench`. docs/develop/benchmarks.md describes each measure.
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command, InvalidArgumentError, Option } from 'commander';
import { SECOND } from '../../core/basics/duration.ts';
import { messageOf } from '../../core/basics/errors.ts';
import type { Figure } from './harness/figure.ts';
import { openLab, type Tools } from './harness/lab.ts';
import { prepareTools } from './harness/tools.ts';
import { quiet, running } from './measures/actions.ts';
import { burst } from './measures/burst.ts';
import { commands } from './measures/commands.ts';
import { deadTime } from './measures/dead-time.ts';
import { guards } from './measures/guards.ts';
import { history } from './measures/history.ts';
import { life } from './measures/life.ts';
import { memory } from './measures/memory.ts';
import { points } from './measures/points.ts';
import { reaction } from './measures/reaction.ts';
import { receiver } from './measures/receiver.ts';
import { busy, mix } from './measures/runs.ts';
import { setup } from './measures/setup.ts';
import { start } from './measures/start.ts';
import { describeHardware, writeDocs } from './report/docs.ts';
import { profiles, table } from './report/table.ts';

const INTERRUPTED = 130;
const MEASURES = {
  reaction,
  deadtime: deadTime,
  points,
  life,
  busy,
  mix,
  quiet,
  running,
  burst,
  receiver,
  memory,
  history,
  start,
  commands,
  guards,
  setup,
};
type Name = keyof typeof MEASURES;
const NAMES = Object.keys(MEASURES) as Name[];
/** Those that `--against` also takes of another build. They count, and are short. */
const COMPARED: Name[] = ['busy', 'mix', 'quiet'];

function parseBuild(folder: string): string {
  if (existsSync(join(folder, 'dist/main.js'))) return resolve(folder);
  throw new InvalidArgumentError(
    'It has no dist/main.js. Name a checkout in which `npm ci` and `npm run build` have run.',
  );
}

function parseNames(text: string): Name[] {
  const asked = text.split(',');
  const known = NAMES.filter((name) => asked.includes(name));
  if (known.length < new Set(asked).size) throw new InvalidArgumentError(`The measures are ${NAMES.join(', ')}.`);
  return known;
}

/** Each has a simulator, a server and a service of its own. */
async function measure(name: Name, tools: Tools): Promise<Figure[]> {
  const startedAt = Date.now();
  console.error(`Measuring ${name}…`);
  const lab = await openLab(tools);
  try {
    return await MEASURES[name](lab);
  } finally {
    await lab.close();
    console.error(`  ${Math.round((Date.now() - startedAt) / SECOND)} s`);
  }
}

async function measureBeside(name: Name, tools: Tools, build: string | undefined): Promise<Figure[]> {
  const ours = await measure(name, tools);
  if (!build || !COMPARED.includes(name)) return ours;
  const theirs = await measure(name, { ...tools, build });
  return ours.map((one, index) => {
    const { value = NaN, profile } = theirs[index] ?? {};
    const both = profile && { profile: `${one.profile} The earlier build: ${profile}` };
    return { ...one, baseline: { name: 'the earlier build', value }, ...both };
  });
}

const options = new Command('npm run bench --')
  .option('--only <names>', `some of ${NAMES.join(',')}`, parseNames)
  .option('--against <folder>', `an earlier build, as the baseline of ${COMPARED.join(',')}`, parseBuild)
  .addOption(new Option('--write-docs', 'put the figures and the chart into docs/').conflicts('only'))
  .parse()
  .opts<{ only?: Name[]; against?: string; writeDocs?: true }>();

const folder = mkdtempSync(join(tmpdir(), 'pr-shepherd-bench-'));
// Whatever a measure or the simulator makes goes in there, and so is removed after an interruption too.
process.env['TMPDIR'] = folder;
process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(INTERRUPTED));
const tools = await prepareTools(folder);
const figures: Figure[] = [];
const failures: Partial<Record<Name, string>> = {};
for (const name of options.only ?? NAMES) {
  try {
    figures.push(...(await measureBeside(name, tools, options.against)));
  } catch (error) {
    failures[name] = messageOf(error);
    console.error(`  It failed: ${failures[name]}`);
    process.exitCode = 1;
  }
}

const hardware = describeHardware(tools.temporalServer);
const json = JSON.stringify({ hardware, figures, failures });
console.log([table(figures), profiles(figures), json].filter(Boolean).join('\n\n'));
if (options.writeDocs && process.exitCode) console.error('A measure failed, so the docs were left as they are.');
else if (options.writeDocs) writeDocs(fileURLToPath(new URL('../../docs', import.meta.url)), figures, hardware);
