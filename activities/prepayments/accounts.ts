import { isAnyOf } from '../../db/bulk.js';
import type { Database } from '../../db/schema.js';
import type { IsoDate } from '../../payroll/dates.js';

/** People's bank accounts as they stand on a date, by priority. */
export function accountsOn(db: Database, date: IsoDate, employeeIds: readonly number[]) {
  return db
    .selectFrom('bankAccount')
    .distinctOn(['employeeId', 'priority'])
    .selectAll()
    .where(isAnyOf('employeeId', employeeIds))
    .where('effectiveDate', '<=', date)
    .orderBy('employeeId')
    .orderBy('priority')
    .orderBy('effectiveDate', 'desc');
}
