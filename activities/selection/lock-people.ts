import { sql } from 'kysely';
import { isAnyOf } from '../../db/bulk.js';
import type { Database } from '../../db/schema.js';

/** Keeps any other process off these people's results and payments until the transaction ends. */
export async function lockPeople(tx: Database, employeeIds: readonly number[]): Promise<void> {
  await sql`select count(*) from (select from employee where ${isAnyOf('id', employeeIds)} order by id for no key update) as locked`.execute(
    tx,
  );
}
