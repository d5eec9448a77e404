import { dirname, resolve } from 'node:path';
import { sql } from 'kysely';
import { readUserFile } from '../../common/files.js';
import type { Database, Vault } from '../../db/schema.js';
import { YamlFile } from '../../formats/yaml-file.js';
import type { IsoDate } from '../../payroll/dates.js';
import { parseSettings, type Settings } from '../../process/settings.js';
import { applyAreas } from '../areas/calendar.js';
import { storeSettings } from './store.js';

/** Reads payloom.yaml. Paths in it count from its folder. */
export async function readSettingsFile(path: string): Promise<Settings> {
  const settings = parseSettings(
    new YamlFile(path, await readUserFile(path, 'Write one with: payloom init')),
  );
  const absolute = (relative: string) => resolve(dirname(path), relative);
  return { ...settings, output: absolute(settings.output), plugins: settings.plugins.map(absolute) };
}

/** Stores the settings and generates the areas' periods, all or nothing. Says whether the settings changed. */
export function applySettings(
  db: Database,
  vault: Vault,
  settings: Settings,
  today: IsoDate,
): Promise<boolean> {
  return db.transaction().execute(async (tx) => {
    await sql`lock table settings in exclusive mode`.execute(tx);
    const changed = await storeSettings(tx, vault, settings);
    await applyAreas(tx, settings.areas, today);
    return changed;
  });
}
