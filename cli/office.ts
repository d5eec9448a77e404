import { clockOf } from '../activities/engine/live-process.js';
import type { Office } from '../activities/posting/payments.js';
import type { Session } from './session.js';

/** Runs an operator's action in one transaction: all of it is stored, or none. */
export async function inOffice<Result>(
  session: Session,
  action: (office: Office) => Promise<Result>,
): Promise<Result> {
  const [db, settings] = [await session.db(), await session.settings()];
  const now = clockOf(session.environment.today);
  return db.transaction().execute((tx) => action({ db: tx, vault: session.vault, settings, now }));
}
