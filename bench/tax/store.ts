import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import { codeOf, messageOf } from '../../core/basics/errors.ts';
import { columnOf, type CycleRecord, type Run, type RunRecord } from './records.ts';

export type ListedRun = Run & { cyclesDone: number };
type StoredRun = Omit<ListedRun, 'settings'> & { settings: string };

export function databaseIn(folder: string): string {
  return join(folder, 'tax.db');
}

/** The results of every run. Several processes may have it open at once. */
export class Store {
  readonly #db: Database.Database;

  constructor(folder: string) {
    try {
      mkdirSync(folder, { recursive: true });
      this.#db = new Database(databaseIn(folder));
      // NORMAL survives a killed process, and keeps a wait for the disk out of the times of other cycles.
      this.#db.exec('PRAGMA busy_timeout = 10000; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL');
      this.#db.exec(readFileSync(new URL('schema.sql', import.meta.url), 'utf8'));
    } catch (error) {
      throw new Error(`Cannot open ${databaseIn(folder)}: ${messageOf(error)}. Choose another folder with --out.`);
    }
  }

  addRun(run: Omit<Run, 'id'>): Run {
    return { ...run, id: this.#insert('runs', { ...run, settings: JSON.stringify(run.settings) }) };
  }

  updateRun(id: number, change: Partial<Pick<Run, 'status' | 'error' | 'cleanedAt'>>): void {
    const columns = Object.keys(change).map((property) => `${columnOf(property)} = ?`);
    this.#db.prepare(`UPDATE runs SET ${columns.join(', ')} WHERE id = ?`).run([...Object.values(change), id]);
  }

  /** One transaction, so that a cycle is either all there or not at all. */
  addCycle(runId: number, { summary, steps, snapshots }: CycleRecord): void {
    const add = this.#db.transaction(() => {
      this.#insert('cycle_summary', { runId, ...summary });
      for (const step of steps) this.#insert('step_results', { runId, ...step });
      for (const snapshot of snapshots) this.#insert('rate_limit_snapshots', { runId, ...snapshot });
    });
    add.immediate();
  }

  /** Newest first. */
  runs(): ListedRun[] {
    const done = 'SELECT count(*) FROM cycle_summary WHERE run_id = runs.id';
    return this.#select<StoredRun>(`SELECT *, (${done}) AS cycles_done FROM runs ORDER BY id DESC`).map((run) => ({
      ...run,
      settings: JSON.parse(run.settings) as Run['settings'],
      status: run.status === 'running' && !isAlive(run.pid) ? 'killed' : run.status,
    }));
  }

  /** The newest run unless one is named. One transaction, so that the tables agree while a run writes. */
  read(id?: number): RunRecord | undefined {
    return this.#db.transaction(() => {
      const run = this.runs().find((each) => each.id === (id ?? each.id));
      if (!run) return undefined;
      const rows = <Row>(table: string, order: string): Row[] =>
        this.#select<Row>(`SELECT * FROM ${table} WHERE run_id = ? ORDER BY ${order}`, run.id);
      return {
        run,
        cycles: rows('cycle_summary', 'cycle'),
        steps: rows('step_results', 'cycle, rowid'),
        snapshots: rows('rate_limit_snapshots', 'taken_at'),
      } satisfies RunRecord;
    })();
  }

  close(): void {
    // Leaves everything in the main file, so that a copy of that alone is whole.
    this.#db.exec('PRAGMA wal_checkpoint(PASSIVE)');
    this.#db.close();
  }

  #insert(table: string, row: object): number {
    const columns = Object.keys(row).map(columnOf);
    const sql = `INSERT INTO ${table} (${columns.join(', ')}) VALUES (${columns.map(() => '?').join(', ')})`;
    return Number(this.#db.prepare(sql).run(Object.values(row)).lastInsertRowid);
  }

  #select<Row>(sql: string, ...values: number[]): Row[] {
    const rows = this.#db.prepare(sql).all(values) as object[];
    return rows.map(
      (row) => Object.fromEntries(Object.entries(row).map(([column, value]) => [propertyOf(column), value])) as Row,
    );
  }
}

function propertyOf(column: string): string {
  return column.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}
