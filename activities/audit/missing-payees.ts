import { sql } from 'kysely';
import type { PeopleContext } from '../../process/program.js';
import type { Scope } from '../areas/scope.js';
import { handledResults } from '../payroll/results.js';
import { payeeOfLine, remittedTypesTable } from '../remittance/collect.js';

/** A note for each payee to whom these results owe money, and who could not be paid as the settings stand. */
export async function missingPayees(
  context: PeopleContext,
  { area, company, period }: Scope,
): Promise<string[]> {
  const { rows } = await sql<{ payee: string }>`
    select distinct ${payeeOfLine} as payee
    from ${handledResults(context).select(['id', 'employeeId', 'payDate'])} as result
    join result_line on result_id = id join ${remittedTypesTable(company, period.endDate)} on code = wage_type
    where amount <> 0 order by 1`.execute(context.db);
  return rows
    .filter(({ payee }) => !Object.hasOwn(company.payees, payee))
    .map(({ payee }) => `Money will be owed to ${payee}, who is not under companies.${area.company}.payees.`);
}
