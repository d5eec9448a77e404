import { type Migration, Migrator, sql } from 'kysely';
import { codeOf, Refusal } from '../common/refusal.js';
import { imports } from './migrations/imports.js';
import { ledger } from './migrations/ledger.js';
import { organization } from './migrations/organization.js';
import { payments } from './migrations/payments.js';
import { people } from './migrations/people.js';
import { processes } from './migrations/processes.js';
import { providers } from './migrations/providers.js';
import { results } from './migrations/results.js';
import type { Database } from './schema.js';

const scripts = {
  '010-organization': organization,
  '020-people': people,
  '030-processes': processes,
  '040-results': results,
  '050-payments': payments,
  '060-ledger': ledger,
  '070-imports': imports,
  '080-providers': providers,
};

/** Brings the schema up to date, in one transaction under a lock. */
export async function migrate(db: Database): Promise<void> {
  const migrations = Object.entries(scripts).map(([name, script]): [string, Migration] => [
    name,
    { up: async (target) => void (await sql.raw(script).execute(target)) },
  ]);
  const provider = { getMigrations: async () => Object.fromEntries(migrations) };
  const { error } = await new Migrator({ db, provider }).migrateToLatest();
  if (error) throw error;
}

export async function requireCurrentSchema(db: Database): Promise<void> {
  const applied = await sql<{ name: string }>`select name from kysely_migration`.execute(db).then(
    ({ rows }) => rows.map((row) => row.name),
    (error) => (codeOf(error) === '42P01' ? [] : Promise.reject(error)),
  );
  if (applied.some((name) => !(name in scripts))) {
    throw new Refusal(
      'The database belongs to a later release of Payloom.',
      'Upgrade Payloom on this machine.',
    );
  }
  if (applied.length < Object.keys(scripts).length) {
    throw new Refusal('The database is not set up for this release of Payloom.', 'Run: payloom apply');
  }
}
