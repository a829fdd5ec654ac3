// The mechanical remedies: the project's formatters, generators and package managers. It remembers what they did.
import { oneLine } from '../../core/basics/text.ts';
import { planAutofixes, type Autofix } from '../../core/ci/reproduce/autofix.ts';
import { isUnder } from '../../core/ci/reproduce/invocations.ts';
import { kindOf } from '../../core/ci/reproduce/kinds.ts';
import { hasMarkers, manifestsOf, startingText, type LockFile } from '../../core/ci/reproduce/locks.ts';
import type { LocalStep } from '../../core/ci/reproduce/types.ts';
import { findExecutable } from '../agent/files.ts';
import { staleLocks, textIn, updateLock } from './locks.ts';
import type { PlanRequest } from './plan.ts';
import type { ScriptLimits, ScriptRun } from './run-script.ts';
import type { Workbench } from './workbench.ts';

interface ToolRemedy extends Omit<Autofix, 'keeps'> {
  keeps: Autofix['keeps'] | string[];
  network: ScriptLimits['network'];
}

export class Mender {
  /** What the tools did, as a commit would say it. */
  readonly deeds = new Set<string>();
  /** The blob that a tool gave each generated file. */
  readonly #generated = new Map<string, string | undefined>();
  readonly #passedAt = new Map<LocalStep['script'], string>();
  readonly #workbench: Workbench;
  readonly #request: PlanRequest;
  /** A lock file that its package manager fails on is the agent's from then on. */
  #locks: LockFile[];
  /** Those that conflict, and wait for the agent to resolve their manifests. */
  #waiting: LockFile[] = [];
  /** The files with which the lock files last agreed. */
  #lockedAt: string;

  constructor(workbench: Workbench, request: PlanRequest, locks: LockFile[]) {
    this.#workbench = workbench;
    this.#request = request;
    this.#locks = locks;
    this.#lockedAt = request.checkout.trees.start;
  }

  /** Gives the conflicts that are left for the agent. */
  async settleConflicts(start: string, searchPath: string | undefined): Promise<{ tree: string; conflicts: string[] }> {
    const { checkout, changedFiles } = this.#request;
    let [tree, conflicts] = [start, checkout.conflicts];
    for (const lock of this.#locks.filter(({ path }) => checkout.conflicts.includes(path))) {
      const text = (await textIn(checkout.files, tree, lock.path)) ?? '';
      // Starting from the base's side would undo a branch that changes versions in the lock file alone.
      const wouldLose = lock.merges === 'base' && manifestsOf(lock, this.#locks, changedFiles).length === 0;
      const isPossible =
        !wouldLose && startingText(lock, text) !== null && (await findExecutable(lock.program, searchPath));
      const mustWait = manifestsOf(lock, this.#locks, checkout.conflicts).length > 0;
      if (!isPossible) this.#giveUp(lock);
      else if (mustWait) this.#waiting.push(lock);
      else {
        const updated = await this.#update(tree, lock);
        if ('failure' in updated) this.#giveUp(lock);
        else tree = updated.tree;
      }
      if (this.#locks.includes(lock)) conflicts = conflicts.filter((path) => path !== lock.path);
    }
    this.#lockedAt = tree;
    return { tree, conflicts };
  }

  /** Brings the lock files up to date with the agent's edits. */
  async followManifests(edited: string): Promise<{ tree: string; failed?: { lock: LockFile; failure: ScriptRun } }> {
    const { files } = this.#workbench;
    let tree = edited;
    const due = new Set([...this.#waiting.splice(0), ...(await staleLocks(files, this.#locks, this.#lockedAt, tree))]);
    for (const lock of due) {
      const updated = await this.#update(tree, lock);
      if ('tree' in updated) {
        tree = updated.tree;
        continue;
      }
      const isConflicted = hasMarkers((await textIn(files, tree, lock.path)) ?? '');
      // An agent could not run a missing package manager either.
      if (updated.failure.code === 127 && !isConflicted) continue;
      this.#waiting = [...due].filter((other) => other !== lock);
      this.#giveUp(lock);
      return { tree, failed: { lock, failure: updated.failure } };
    }
    this.#lockedAt = tree;
    return { tree };
  }

  /** The files with which the step passes, or null. The checkout is left at those, or at `tree`. */
  async mend(tree: string, step: LocalStep, timeoutMs: number): Promise<string | null> {
    const { files } = this.#workbench;
    const { changedFiles, checkout } = this.#request;
    const [before, now] = await Promise.all([files.list(checkout.trees.start), files.list(tree)]);
    const isOwn = (path: string): boolean => changedFiles.includes(path) || before.get(path) !== now.get(path);
    const tried = new Set([tree]);

    for (const { name, scripts, keeps, generates, network } of this.#remediesFor(step)) {
      const left = (await this.#workbench.applyTools(tree, scripts, network)).tree;
      const mended = await files.blend(tree, left, (path, isNew) =>
        Array.isArray(keeps) ? keeps.includes(path) : { own: isOwn(path), tracked: !isNew, all: true }[keeps],
      );
      if (tried.has(mended)) continue;
      tried.add(mended);
      if ((await this.#workbench.tryStep(mended, step, timeoutMs)).code !== 0) continue;
      this.#passedAt.set(step.script, mended);
      this.deeds.add(`Run ${oneLine(name, 60)}`);
      if (generates) await this.#noteGenerated(tree, mended);
      return mended;
    }
    await files.restore(tree);
    return null;
  }

  /** The files on which a step that was mended passed. */
  passedAt(step: LocalStep): string | undefined {
    return this.#passedAt.get(step.script);
  }

  /** The files that are still as a generator or a package manager left them. */
  async stillGenerated(): Promise<string[]> {
    if (this.#generated.size === 0) return [];
    const { files } = this.#workbench;
    const blobs = await files.list((await files.save()).tree);
    return [...this.#generated].filter(([path, oid]) => blobs.get(path) === oid).map(([path]) => path);
  }

  #remediesFor(step: LocalStep): ToolRemedy[] {
    const tools = planAutofixes(step, this.#request.settings.autofix).map((one) => ({
      ...one,
      network: 'step' as const,
    }));
    const isAboutLocks =
      kindOf(step.invocations) === 'install' || /--(?:locked|frozen)|\btidy\b/.test(step.script.text);
    const lock = this.#locks.findLast(
      ({ program, update }) =>
        isUnder(step.script.folder, update.folder) && step.invocations.some(({ line }) => line.startsWith(program)),
    );
    if (!isAboutLocks || !lock) return tools;
    const name = `${lock.program} to update ${lock.path}`;
    return [...tools, { name, scripts: [lock.update], keeps: lock.outputs, generates: true, network: 'setup' }];
  }

  async #update(tree: string, lock: LockFile): ReturnType<typeof updateLock> {
    const updated = await updateLock(this.#workbench, this.#request.checkout.workdir, tree, lock);
    if ('failure' in updated) return updated;
    if (updated.tree !== tree) this.deeds.add(`Regenerate ${lock.path}`);
    this.#generated.set(lock.path, (await this.#workbench.files.list(updated.tree)).get(lock.path));
    return updated;
  }

  #giveUp(lock: LockFile): void {
    this.#locks = this.#locks.filter((other) => other !== lock);
  }

  async #noteGenerated(before: string, after: string): Promise<void> {
    const { files } = this.#workbench;
    const [old, now] = await Promise.all([files.list(before), files.list(after)]);
    for (const path of new Set([...old.keys(), ...now.keys()])) {
      if (old.get(path) !== now.get(path)) this.#generated.set(path, now.get(path));
    }
  }
}
