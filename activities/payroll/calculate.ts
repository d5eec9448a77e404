import { groupBy } from '../../common/group-by.js';
import { isAnyOf } from '../../db/bulk.js';
import type { Database } from '../../db/schema.js';
import { grossToNet, type Paycheck } from '../../payroll/gross-to-net.js';
import { sum } from '../../payroll/money.js';
import type { Container } from '../../process/program.js';
import type { Scope } from '../areas/scope.js';
import type { Balances } from './year-to-date.js';

export const notEmployed = {
  code: 'NOT_EMPLOYED',
  message: 'This person has no day in this period and area.',
  remedy: 'If they should be paid, correct their dates or payroll area.',
};

/** Loads a set's input, and gives the function that calculates one of its people. */
export async function calculatorFor(
  db: Database,
  scope: Scope,
  employeeIds: readonly number[],
  balances: Balances,
): Promise<(employeeId: number) => Paycheck | undefined> {
  const { period, pack, area, company } = scope;
  const inSet = isAnyOf('employeeId', employeeIds);
  const byPerson = async <Row extends { employeeId: number }>(query: { execute(): Promise<Row[]> }) =>
    groupBy(await query.execute(), (row) => row.employeeId);
  const employments = await byPerson(
    db.selectFrom('employment').selectAll().where(inSet).orderBy('hireDate'),
  );
  const assignments = await byPerson(
    db
      .selectFrom('assignment')
      .selectAll()
      .where(inSet)
      .where('effectiveDate', '<=', period.endDate)
      .orderBy('effectiveDate'),
  );
  const time = await byPerson(
    db
      .selectFrom('timeEntry')
      .selectAll()
      .where(inSet)
      .where('startDate', '>=', period.startDate)
      .where('startDate', '<=', period.endDate)
      .where('hours', '<>', '0')
      .orderBy('startDate')
      .orderBy('endDate')
      .orderBy('wageType')
      .orderBy('costCenter'),
  );
  const elections = await byPerson(
    db
      .selectFrom('taxElection')
      .distinctOn(['employeeId', 'jurisdiction'])
      .selectAll()
      .where(inSet)
      .where('effectiveDate', '<=', period.endDate)
      .orderBy('employeeId')
      .orderBy('jurisdiction')
      .orderBy('effectiveDate', 'desc'),
  );
  const run = { pack, period, area: period.area, frequency: area.frequency, companyState: company.state };
  return (id) =>
    grossToNet(run, {
      employments: employments.get(id) ?? [],
      assignments: assignments.get(id) ?? [],
      time: time.get(id) ?? [],
      elections: elections.get(id) ?? [],
      yearToDate: balances.of(id),
    });
}

export function containerOf({ pack, period }: Scope, paychecks: readonly Paycheck[]): Container {
  return {
    totals: {
      gross: sum(paychecks.map(({ gross }) => gross)).toFixed(2),
      net: sum(paychecks.map(({ net }) => net)).toFixed(2),
    },
    notes: pack.checkPayDate(period.payDate),
  };
}
