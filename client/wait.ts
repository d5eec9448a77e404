import { setTimeout as sleep } from 'node:timers/promises';
import { type ProcessView, viewProcess } from '../activities/sight/process-view.js';
import { liveWorkers } from '../activities/workers.js';
import { messageOf, Refusal } from '../common/refusal.js';
import { type Desk, noWorker } from './desk.js';
import { hasWorkflow } from './processes.js';

export interface Watcher {
  show(view: ProcessView): void;
  warn(line: string): void;
}

const patience = 60_000;

/** Follows a process until it needs a person or is done. What stalls it is said at once, and ends the wait after a minute. */
export async function waitForProcess(desk: Desk, processId: number, watcher: Watcher): Promise<ProcessView> {
  const startedAt = Date.now();
  let [checkedAt, soundAt, said] = [startedAt, startedAt, ''];
  for (; ; await sleep(Date.now() - startedAt < 5000 ? 100 : 300)) {
    const view = await viewProcess(desk.db, processId);
    watcher.show(view);
    if (view.status !== 'running') return view;
    if (Date.now() - checkedAt < 3000) continue;
    const stall = await stallOf(desk, processId);
    checkedAt = Date.now();
    if (!stall) [soundAt, said] = [checkedAt, ''];
    else if (checkedAt - soundAt > patience) throw stall;
    else if (stall.message !== said) watcher.warn(`${messageOf(stall)}\nStill waiting.`);
    said = stall?.message ?? '';
  }
}

/** Why a running process cannot move, if it cannot. */
export async function stallOf(desk: Desk, processId: number): Promise<Refusal | undefined> {
  if ((await liveWorkers(desk.db, desk.taskQueue)).length === 0) return noWorker(desk.taskQueue);
  try {
    if (await hasWorkflow(desk, processId)) return undefined;
  } catch {
    return new Refusal(
      'Temporal does not answer.',
      'The process goes on once it does. Check it with: payloom doctor',
    );
  }
  const { status } = await viewProcess(desk.db, processId);
  return status === 'running'
    ? new Refusal(
        `The workflow of process ${processId} was terminated or lost.`,
        `Go on from the database with: payloom process repeat ${processId}`,
      )
    : undefined;
}
