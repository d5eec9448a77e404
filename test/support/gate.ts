import { sql } from 'kysely';
import { expect, onTestFinished } from 'vitest';

/** Holds every transaction that inserts into a table, so that a test can act while work is in flight. */
export async function closeGate(office, table) {
  await office.query(`
    create or replace function gate() returns trigger language plpgsql as $$ begin perform pg_advisory_xact_lock_shared(hashtext(tg_table_name)); return null; end $$;
    create or replace trigger gate after insert on ${table} execute function gate()`);
  const holder = await office.db.startTransaction().execute();
  await sql`select pg_advisory_xact_lock(hashtext(${table}))`.execute(holder);
  const open = async () => holder.isRolledBack || holder.rollback().execute();
  onTestFinished(open);
  const waiting = `select count(*)::integer from pg_stat_activity where datname = current_database() and wait_event = 'advisory'`;
  return { open, reached: () => expect.poll(() => office.value(waiting)).toBeGreaterThan(0) };
}
