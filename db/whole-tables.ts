import { sql } from 'kysely';
import type { Database } from './schema.js';

export interface StoredColumn {
  readonly table: string;
  readonly name: string;
  readonly type: string;
  readonly isGenerated: boolean;
}

/** The columns of some tables in their order, under their SQL names. */
export async function columnsOf(db: Database, tables: readonly string[]): Promise<StoredColumn[]> {
  const { rows } = await sql<StoredColumn>`
    select listed.name as table, attname as name, atttypid::regtype::text as type, attgenerated <> '' as is_generated
    from unnest(${tables}::text[]) as listed (name) join pg_attribute on attrelid = listed.name::regclass
    where attnum > 0 and not attisdropped order by listed.name, attnum`.execute(db);
  return rows;
}

/** Rows of these tables can hold a megabyte each. */
export function pageSizeOf(table: string, columns: readonly StoredColumn[]): number {
  const hasBytes = columns.some((column) => column.table === table && column.type === 'bytea');
  return hasBytes || table === 'import_page' ? 4 : 2000;
}

/** Lifts the rules that keep records final, for the owner's work on whole tables. Other sessions never see them lifted. */
export async function withoutTriggers<Result>(
  tx: Database,
  tables: readonly string[],
  work: () => Promise<Result>,
): Promise<Result> {
  for (const table of tables) await sql`alter table ${sql.id(table)} disable trigger user`.execute(tx);
  const result = await work();
  for (const table of tables) await sql`alter table ${sql.id(table)} enable trigger user`.execute(tx);
  return result;
}
