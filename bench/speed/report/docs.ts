import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, machine, totalmem, type } from 'node:os';
import type { Figure } from '../harness/figure.ts';
import { chart } from './chart.ts';
import { profiles, table } from './table.ts';

const FIGURES = /(?<=<!-- figures: .*-->\n)[^]*(?=<!-- end of figures -->)/;

export function describeHardware(temporalServer: string): string {
  const cores = `${availableParallelism()} cores of ${cpus()[0]?.model.trim()}`;
  const software = `Node ${process.versions.node}, Temporal server ${temporalServer}`;
  return `${cores}, ${Math.round(totalmem() / 2 ** 30)} GiB, ${type()} ${machine()}, ${software}`;
}

export function writeDocs(folder: string, figures: Figure[], hardware: string): void {
  const page = `${folder}/develop/benchmarks.md`;
  const text = readFileSync(page, 'utf8');
  if (!FIGURES.test(text)) throw new Error(`${page} has lost the two comments that enclose its figures.`);
  writeFileSync(
    page,
    text.replace(FIGURES, () => `\n${table(figures)}\n\nHardware: ${hardware}.\n\n${profiles(figures)}\n\n`),
  );
  mkdirSync(`${folder}/images`, { recursive: true });
  writeFileSync(`${folder}/images/benchmarks.svg`, chart(figures));
}
