import { sql } from 'kysely';
import type { Database } from './schema.js';

export type LockMode = 'shared' | 'exclusive';

/** Locks a name until the transaction ends. Unlike row locks, these queue fairly. */
export async function lockName(tx: Database, name: string, mode: LockMode = 'exclusive'): Promise<void> {
  const lock = mode === 'shared' ? sql`pg_advisory_xact_lock_shared` : sql`pg_advisory_xact_lock`;
  await sql`select ${lock}(hashtextextended(${name}, 0))`.execute(tx);
}
