import { sql } from 'kysely';
import type { Database } from '../../db/schema.js';

const runLocks = 0x70_61_79;

/**
 * Sets share a run's lock, and whoever ends the run takes it alone. It is an advisory lock because those queue
 * fairly: with row locks, a stream of sets could keep a cancel waiting to the end.
 */
export async function lockRun(tx: Database, runId: number, mode: 'shared' | 'exclusive'): Promise<void> {
  const lock = mode === 'shared' ? sql`pg_advisory_xact_lock_shared` : sql`pg_advisory_xact_lock`;
  await sql`select ${lock}(${runLocks}, ${runId})`.execute(tx);
}
