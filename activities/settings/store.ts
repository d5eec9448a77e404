import { Refusal } from '../../common/refusal.js';
import type { Database, Vault } from '../../db/schema.js';
import type { Settings } from '../../process/settings.js';

/** The settings last applied. They are sealed, because they hold the funding accounts' numbers. */
export async function loadSettings(db: Database, vault: Vault): Promise<Settings> {
  const stored = await storedSettings(db, vault);
  if (stored === undefined)
    throw new Refusal('No settings have been applied to this database.', 'Run: payloom apply');
  return JSON.parse(stored);
}

/** Stores a new version if anything changed, and says whether it did. */
export async function storeSettings(db: Database, vault: Vault, settings: Settings): Promise<boolean> {
  if (await isApplied(db, vault, settings)) return false;
  await db
    .insertInto('settings')
    .values({ sealed: vault.seal(JSON.stringify(settings)) })
    .execute();
  return true;
}

export async function isApplied(db: Database, vault: Vault, settings: Settings): Promise<boolean> {
  return (await storedSettings(db, vault)) === JSON.stringify(settings);
}

async function storedSettings(db: Database, vault: Vault): Promise<string | undefined> {
  const row = await db
    .selectFrom('settings')
    .select('sealed')
    .orderBy('version', 'desc')
    .limit(1)
    .executeTakeFirst();
  return row && vault.open(row.sealed);
}
