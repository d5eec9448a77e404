import { Refusal } from '../../common/refusal.js';
import type { Database } from '../../db/schema.js';
import { addDays, type IsoDate, later } from '../../payroll/dates.js';
import { type Period, periodOn, periodsBetween } from '../../payroll/periods.js';
import type { Area } from '../../payroll/settings/organization.js';
import { readControlRecord } from './control-record.js';

const daysAhead = 2 * 366;

/** Gives each area a control record and two years of periods. Periods that were released never change. */
export async function applyAreas(
  tx: Database,
  areas: Readonly<Record<string, Area>>,
  today: IsoDate,
): Promise<void> {
  const stored = await tx.selectFrom('controlRecord').select('area').orderBy('area').forUpdate().execute();
  for (const { area } of stored) if (!Object.hasOwn(areas, area)) await removeArea(tx, area);
  for (const [name, area] of Object.entries(areas)) {
    const control = stored.some((row) => row.area === name) ? await readControlRecord(tx, name) : undefined;
    const started =
      control && (control.state !== 'closed' || (await hasEarlierPeriod(tx, name, control.period)));
    const current = started ? control.period : await resetToGoLive(tx, name, area);
    await generatePeriods(tx, name, area, current, today);
  }
}

async function hasEarlierPeriod(tx: Database, area: string, { startDate }: Period): Promise<boolean> {
  const earlier = tx
    .selectFrom('period')
    .select('id')
    .where('area', '=', area)
    .where('startDate', '<', startDate);
  return (await earlier.limit(1).executeTakeFirst()) !== undefined;
}

/** A new record starts closed, one period before go-live. */
async function resetToGoLive(tx: Database, name: string, area: Area): Promise<Period> {
  const before = periodOn(area, addDays(periodOn(area, area.goLive).startDate, -1));
  const control = await tx
    .selectFrom('controlRecord')
    .select('periodId')
    .where('area', '=', name)
    .executeTakeFirst();
  if (control) {
    await tx.deleteFrom('period').where('area', '=', name).where('id', '<>', control.periodId).execute();
    await tx.updateTable('period').set(before).where('id', '=', control.periodId).execute();
  } else {
    const { id } = await tx
      .insertInto('period')
      .values({ area: name, ...before })
      .returning('id')
      .executeTakeFirstOrThrow();
    await tx.insertInto('controlRecord').values({ area: name, state: 'closed', periodId: id }).execute();
  }
  return before;
}

async function generatePeriods(
  tx: Database,
  name: string,
  area: Area,
  current: Period,
  today: IsoDate,
): Promise<void> {
  const from = addDays(current.endDate, 1);
  const periods = periodsBetween(area, from, addDays(later(from, today), daysAhead));
  const { startDate, endDate, name: currentName } = periodOn(area, current.endDate);
  if (startDate !== current.startDate || endDate !== current.endDate || currentName !== current.name) {
    throw new Refusal(
      `The new calendar of payroll area ${name} does not fit its period ${current.name} (${current.startDate} to ${current.endDate}), which was already released.`,
      'Keep the frequency and numbering of an area that is in use. For a new calendar, add an area and move people to it.',
    );
  }
  await tx.deleteFrom('period').where('area', '=', name).where('startDate', '>=', from).execute();
  await tx
    .insertInto('period')
    .values(periods.map((period) => ({ area: name, ...period })))
    .execute();
}

async function removeArea(tx: Database, area: string): Promise<void> {
  const assigned = await tx
    .selectFrom('assignment')
    .select('employeeId')
    .where('payrollArea', '=', area)
    .limit(1)
    .executeTakeFirst();
  if (assigned) {
    throw new Refusal(
      `Payroll area ${area} has employees, but is missing from the settings.`,
      'Put it back. To stop running it, give it "paying: false".',
    );
  }
  await tx.deleteFrom('controlRecord').where('area', '=', area).execute();
  await tx.deleteFrom('period').where('area', '=', area).execute();
}
