// What goes wrong around the pull requests.
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import type { Simulator } from '../../simulator/index.ts';
import { fillDisk, seenBy, suspend } from '../rig/machine.ts';
import type { Launch, Rig } from '../rig/rig.ts';
import type { Service } from '../rig/service.ts';

export interface Kill {
  pid: number;
  at: number;
}

/** A time in which work that a worker had not reported yet could be lost. */
export interface Stoppage {
  from: number;
  to: number;
}

const LIMITS = ['RATE_LIMITED', 'RATE_LIMIT', 'secondary-limit', 'secondary-limit-200', 'secondary-limit-429'] as const;
const OUTAGE_MS = 3000;
/** From a write until Temporal has heard of it. */
const REPORTING_MS = 1000;
const FREEZE_MS = 6000;
/** Longer than any heartbeat, request or workflow task may take. */
const SLEEP_MS = 40_000;

/** These last for the whole run. */
export function startDrizzle(github: Simulator, seed: number): void {
  github.configure({ wholeSeconds: true, latencyMs: 20 });
  const faults = ['500', '502', '503', '504', 'html', 'reset'] as const;
  github.faults.random({ seed, rate: 0.04, faults: [...faults, 'partial-data'] });
  // Writes are few, and they are where a fault does harm.
  github.faults.random({ seed: seed + 1, rate: 0.15, faults: [...faults], isWrite: true });
  // Each of these stops a whole worker for a second or two.
  github.faults.random({ seed: seed + 2, rate: 0.005, faults: [...LIMITS] });
  github.faults.random({ seed: seed + 3, rate: 0.002, faults: ['hang'] });
}

/** The workers, and the blows that can fall on them and on what they need. */
export class Storm {
  readonly kills: Kill[] = [];
  readonly stoppages: Stoppage[] = [];
  private readonly rig: Rig;
  private readonly workers = new Map<string, Service>();
  private launch: Launch;
  private filling: NodeJS.Timeout | undefined;

  constructor(rig: Rig, launch: Launch) {
    this.rig = rig;
    this.launch = launch;
  }

  async start(names: string[]): Promise<void> {
    await Promise.all(names.map(async (name) => this.workers.set(name, await this.rig.startWorker(name, this.launch))));
  }

  /** It comes back without its checkouts. */
  replace(names: string[]): Promise<void> {
    return this.stopping(async () => {
      await Promise.all(names.map((name) => this.kill(name)));
      for (const name of names) this.rig.wipeCheckouts(name);
      await this.start(names);
    });
  }

  async replaceAllDuringWrite(): Promise<void> {
    await this.nextWrite();
    await this.replace([...this.workers.keys()]);
  }

  freeze(name: string): Promise<void> {
    return this.stopping(() => this.workers.get(name)?.freeze(FREEZE_MS));
  }

  restartTemporal(): Promise<void> {
    return this.stopping(() => this.rig.temporal.restart());
  }

  restartDatabase(): Promise<void> {
    return this.stopping(() => this.rig.temporal.restartDatabase?.());
  }

  async takeGitHubDown(): Promise<void> {
    const outage = this.rig.github.faults.outage('html');
    await pause(OUTAGE_MS);
    outage.mend();
  }

  async revokeTokenBriefly(): Promise<void> {
    this.revokeToken();
    await pause(OUTAGE_MS);
    this.rig.github.restore();
  }

  /** The workers, their agents and Temporal stand still together, while CI and people go on. */
  async sleep(): Promise<void> {
    await this.nextWrite();
    const pids = [...this.workers.values()].map(({ pid }) => pid);
    await this.stopping(() => suspend([...pids, this.rig.temporal.pid()], SLEEP_MS));
  }

  /** As the manual says: the old workers stop before the new ones start, and the receiver stays up. */
  upgrade(): Promise<void> {
    return this.stopping(async () => {
      await Promise.all([...this.workers.values()].map((worker) => worker.kill('SIGTERM')));
      this.launch = {};
      await this.start([...this.workers.keys()]);
    });
  }

  async loseWorker(name: string): Promise<void> {
    await this.nextWrite();
    await this.stopping(() => this.kill(name));
  }

  revokeToken(): void {
    this.rig.github.revoke();
  }

  /** They stay full: what a worker frees is taken again. */
  fillDisks(): void {
    const disks = [...this.workers].map(([name, { pid }]) => seenBy(pid, join(this.rig.folder, name, 'state')));
    const isAlive = (): boolean => !this.rig.services.some((service) => service.hasCrashed());
    this.filling = setInterval(() => isAlive() && disks.forEach((disk) => fillDisk(disk)), 100);
  }

  /** Call it before the workers end. */
  pass(): void {
    clearInterval(this.filling);
  }

  private async kill(name: string): Promise<void> {
    const worker = this.workers.get(name);
    if (!worker) throw new Error(`No worker is named ${name}.`);
    this.workers.delete(name);
    this.kills.push({ pid: worker.pid, at: Date.now() });
    await worker.kill();
  }

  /** The worst moment: GitHub has taken a write, and the worker has not heard so. */
  private async nextWrite(): Promise<void> {
    let stopListening = (): void => {};
    const written = new Promise<void>((resolve) => (stopListening = this.rig.github.onWrite(() => resolve())));
    await Promise.race([written, pause(OUTAGE_MS)]);
    stopListening();
  }

  private async stopping(blow: () => Promise<void> | undefined): Promise<void> {
    const from = Date.now() - REPORTING_MS;
    await blow();
    this.stoppages.push({ from, to: Date.now() });
  }
}

export function shuffled<Item>(items: readonly Item[], random: () => number): Item[] {
  return items
    .map((item) => ({ item, place: random() }))
    .toSorted((a, b) => a.place - b.place)
    .map(({ item }) => item);
}
