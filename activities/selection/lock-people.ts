import { sql } from 'kysely';
import { isAnyOf } from '../../db/bulk.js';
import type { Database } from '../../db/schema.js';

/** Keeps any other process off these people's results and payments until the transaction ends. */
export async function lockPeople(tx: Database, employeeIds: readonly number[]): Promise<void> {
  await sql`select count(*) from (select from employee where ${isAnyOf('id', employeeIds)} order by id for no key update) as locked`.execute(
    tx,
  );
}

const inputLock = 0x70_61_79_69;

/** Imports take turns, and wait for whoever is reading input that no area lock protects. */
export async function lockInput(tx: Database, mode: 'shared' | 'exclusive'): Promise<void> {
  await sql`select ${mode === 'shared' ? sql`pg_advisory_xact_lock_shared` : sql`pg_advisory_xact_lock`}(${inputLock})`.execute(
    tx,
  );
}
