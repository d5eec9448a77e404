import { open } from 'node:fs/promises';
import { gunzipSync } from 'node:zlib';
import { sql } from 'kysely';
import { isRefusal, messageOf, Refusal } from '../../common/refusal.js';
import { regrant, requireOwner, tableNames } from '../../db/roles.js';
import type { Database, Vault } from '../../db/schema.js';
import { columnsOf, withoutTriggers } from '../../db/whole-tables.js';
import { audit } from '../audit-log.js';
import { type BackupPart, backupHeading, layoutOf } from './backup.js';

/** Fills an unused database from a backup, all or nothing. */
export function restore(
  db: Database,
  vault: Vault,
  path: string,
): Promise<{ takenAt: string; rows: number }> {
  return db.transaction().execute(async (tx) => {
    await requireOwner(tx, 'restore a backup');
    const tables = await tableNames(tx);
    const allTables = sql.join(tables.map((table) => sql.id(table)));
    await sql`lock table ${allTables} in access exclusive mode`.execute(tx);
    const { rows: used } = await sql`select from employee union all select from process limit 1`.execute(tx);
    if (used.length > 0)
      throw new Refusal(
        'This database holds people or processes, and a restore never overwrites them.',
        'Restore in a new folder, or set DATABASE_URL to a new database.',
      );
    // Takes away the grants of whoever had a role here.
    await sql`delete from login_role`.execute(tx);
    const restored = await withoutTriggers(tx, tables, () =>
      withoutForeignKeys(tx, tables, async () => {
        await sql`truncate ${allTables}`.execute(tx);
        return fill(tx, tables, partsOf(path, vault));
      }),
    );
    await sql.raw(regrant).execute(tx);
    await sql`analyze ${allTables}`.execute(tx);
    await audit(tx, 'backup restored', 'database', { path, ...restored });
    return restored;
  });
}

async function fill(tx: Database, tables: readonly string[], parts: AsyncIterable<BackupPart>) {
  const columns = (await columnsOf(tx, tables)).filter(({ isGenerated }) => !isGenerated);
  const restored = { takenAt: '', rows: 0 };
  for await (const part of parts) {
    if (part.kind === 'start') {
      if (part.layout !== (await layoutOf(tx)))
        throw new Refusal(
          'The backup was taken by a release of Payloom with other tables.',
          'Restore it with that release, and then upgrade.',
        );
      restored.takenAt = part.takenAt;
    } else if (part.kind === 'rows') {
      const table = sql.id(part.table);
      const names = sql.join(
        columns.filter((one) => one.table === part.table).map(({ name }) => sql.id(name)),
      );
      await sql`insert into ${table} (${names}) overriding system value select ${names} from unnest(${part.rows}::${table}[])`.execute(
        tx,
      );
      restored.rows += part.rows.length;
    } else {
      for (const { name, last } of part.sequences)
        await sql`select setval(quote_ident(${name}), ${last ?? 1}::bigint, ${last !== null})`.execute(tx);
    }
  }
  return restored;
}

/** The keys are checked once at the end, so the order of the rows does not matter. */
async function withoutForeignKeys<Result>(
  tx: Database,
  tables: readonly string[],
  work: () => Promise<Result>,
): Promise<Result> {
  const { rows: keys } = await sql<{ drop: string; add: string }>`
    select format('alter table %s drop constraint %I', conrelid::regclass, conname) as drop,
      format('alter table %s add constraint %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) as add
    from pg_constraint where contype = 'f' and conrelid = any(${tables}::regclass[])`.execute(tx);
  for (const { drop } of keys) await sql.raw(drop).execute(tx);
  const result = await work();
  for (const { add } of keys) await sql.raw(add).execute(tx);
  return result;
}

async function* partsOf(path: string, vault: Vault): AsyncGenerator<BackupPart> {
  const unusable = (why: string) =>
    new Refusal(`${path} ${why}. Nothing was restored.`, 'Name a whole file from: payloom backup');
  const handle = await open(path).catch((error) =>
    Promise.reject(unusable(`cannot be read (${messageOf(error)})`)),
  );
  function partOn(line: string, expected: number): BackupPart {
    try {
      const [number, part] = JSON.parse(gunzipSync(vault.openBytes(Buffer.from(line, 'base64'))).toString());
      if (number === expected) return part;
    } catch (error) {
      if (isRefusal(error) && expected === 0)
        throw new Refusal(
          `${path} was encrypted with another key. Nothing was restored.`,
          'Set PAYLOOM_KEY to the key that was in use when it was taken, or copy that key to .payloom/key.',
        );
    }
    throw unusable(`is damaged at line ${expected + 2}`);
  }
  try {
    let number = -1;
    for await (const line of handle.readLines({ autoClose: false })) {
      if (number < 0 && line !== backupHeading) break;
      const part = number < 0 ? undefined : partOn(line, number);
      number++;
      if (part) yield part;
      if (part?.kind === 'end') return;
    }
    throw unusable(number < 0 ? 'is not a Payloom backup' : 'is cut short');
  } catch (error) {
    throw isRefusal(error) ? error : unusable(`cannot be read (${messageOf(error)})`);
  } finally {
    await handle.close();
  }
}
