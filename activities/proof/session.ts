// What the host does around an agent in one fix: set-up, reproducing and tools before it, and the proof after it.
import type { Proof } from '../../core/model/proof.ts';
import { CONFLICT } from '../../core/model/subjects.ts';
import type { Dependencies, Host } from '../agent/host.ts';
import type { Objection } from '../agent/work.ts';
import { GitError } from '../git/run.ts';
import { cacheOwner } from './cache.ts';
import { Mender } from './mender.ts';
import { planFix, type FixPlan, type PlanRequest } from './plan.ts';
import { prove, unproven, type AgentAccount } from './prover.ts';
import { mendAll, reproduceAll, type Reproduction } from './reproduce.ts';
import { openWorkbench, type Workbench } from './workbench.ts';

export interface ProofRequest extends PlanRequest {
  scratch: string;
  /** False when the tools' change was already refused. */
  mayUseTools: boolean;
  /** The sandbox that steps need, or why there is none. */
  enclose: () => Promise<Host | { blocked: string }>;
}

export interface ProofSession {
  reproductions: Reproduction[];
  /** Those that are left for the agent. */
  conflicts: string[];
  /** Installs dependencies for an agent that is about to start, and gives what it should be told about them. */
  equip(): Promise<{ note: string | undefined; dependencies: Dependencies | undefined }>;
  /** Null when the files, as they are now, may be pushed. */
  check: (claim: AgentAccount) => Promise<Objection | null>;
  /** As of the last `check`. */
  proof(): Proof | null;
  toolWork(): Promise<{ deeds: string[]; generated: string[] }>;
  transcripts: string[];
}

export async function withProofSession<T>(
  request: ProofRequest,
  use: (session: ProofSession) => Promise<T>,
): Promise<T> {
  const { settings, checkout, scratch, pr } = request;
  const plan = await planFix(request);
  const { failing, quickSteps, installs, locks } = plan;
  const reasons = failing.flatMap(({ step }) => ('reason' in step ? [step.reason] : []));
  const idle = (reason: string): Promise<T> => use(idleSession(request, plan, reason));
  if (failing.length - reasons.length + quickSteps.length + installs.length + locks.length === 0) {
    return idle(reasons[0] ?? 'no workflow has a quick step that can run here');
  }
  if (settings.kind === 'none' && !Array.isArray(settings.autofix)) return idle('no agent is configured');
  const host = await request.enclose();
  if ('blocked' in host) return idle(host.blocked);

  const workbench = await openWorkbench({ host, files: checkout.files, installs, cacheOwner: cacheOwner(pr), scratch });
  try {
    return await use(await startSession(request, plan, workbench, host));
  } finally {
    await workbench.close();
  }
}

function idleSession({ checkout, settings }: ProofRequest, { failing }: FixPlan, reason: string): ProofSession {
  return {
    reproductions: failing.map(({ failure, step }) => ({
      failure,
      outcome: 'unproven',
      step: 'reason' in step ? null : step,
      reason,
    })),
    conflicts: checkout.conflicts,
    equip: () => Promise.resolve({ note: undefined, dependencies: undefined }),
    check: () => Promise.resolve(null),
    proof: () => unproven(settings.reproduce === 'off' ? REPRODUCE_OFF : reason),
    toolWork: () => Promise.resolve({ deeds: [], generated: [] }),
    transcripts: [],
  };
}

const REPRODUCE_OFF = 'agent.reproduce is off';

async function startSession(
  request: ProofRequest,
  plan: FixPlan,
  workbench: Workbench,
  host: Host,
): Promise<ProofSession> {
  const { checkout, settings, mayUseTools } = request;
  const { files, installation } = workbench;
  const mender = new Mender(workbench, request, plan.locks);
  const { start, head } = checkout.trees;
  const settled = mayUseTools
    ? await mender.settleConflicts(start, host.env['PATH'])
    : { tree: start, conflicts: checkout.conflicts };
  // CI ran the head, without suggestions and without markers.
  const found = await reproduceAll(workbench, plan.failing, head, settings.timeoutMs);
  const mayMend = mayUseTools && settled.conflicts.length === 0;
  const { tree, reproductions } = mayMend
    ? await mendAll(mender, found, settled.tree, settings.timeoutMs)
    : { ...settled, reproductions: found };
  await files.restore(tree);

  // Those that CI is to run again are no part of this fix.
  const own = reproductions.filter(({ outcome, failure }) => outcome !== 'passes' || !failure.mayRerun);
  const facts = { workbench, mender, request, reproductions: own, quickSteps: plan.quickSteps };
  const willRunSteps = plan.quickSteps.length > 0 || own.some(({ outcome }) => outcome !== 'unproven');
  const seal = (): Promise<void> => (willRunSteps ? installation.seal() : Promise.resolve());
  let proof: Proof | null = null;

  async function check(claim: AgentAccount): Promise<Objection | null> {
    const edited = (await files.save()).tree;
    const givesUp = claim.verdicts.some(({ id, verdict }) => id === CONFLICT && verdict === 'needs_human');
    if (edited === head || givesUp) return null;
    const result = await prove(facts, edited, claim);
    if ('proven' in result) {
      proof = settings.reproduce === 'off' ? unproven(REPRODUCE_OFF) : result;
      return null;
    }
    await seal();
    return result;
  }

  return {
    reproductions,
    conflicts: settled.conflicts,
    transcripts: [workbench.transcript],
    proof: () => proof && { ...proof, setupProblem: installation.problem() },
    toolWork: async () => ({ deeds: [...mender.deeds], generated: await mender.stillGenerated() }),

    async equip() {
      await installation.prepare((await files.save()).tree);
      await seal();
      return { note: plan.installs.length > 0 ? noteOn(workbench) : undefined, dependencies: workbench.dependencies };
    },

    check: (claim) =>
      check(claim).catch((error: unknown) => {
        if (!(error instanceof GitError)) throw error;
        // The agent has left files that git cannot store, which the commit will report.
        proof = unproven('git could not read the files');
        return null;
      }),
  };
}

function noteOn({ installation, python }: Workbench): string {
  const problem = installation.problem();
  if (problem) return `Set-up failed, so dependencies may be missing: ${problem}`;
  return `Dependencies are installed.${python ? ` The Python that has them is ${python}.` : ''}`;
}
