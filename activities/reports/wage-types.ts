import { sql } from 'kysely';
import type { Database } from '../../db/schema.js';
import { packs } from '../../payroll/countries/packs.js';
import type { Company } from '../../payroll/settings/organization.js';
import { wageTypesOf } from '../../process/settings.js';
import { readProcess } from '../engine/live-process.js';
import { payeeOfLine, remittedTypesTable } from '../remittance/collect.js';

/** A process's lines by wage type, beside those of another process. */
export async function wageTypeTotals(db: Database, processId: number, other?: number) {
  for (const id of [processId, other]) if (id) await readProcess(db, id);
  const own = sql`process_id = ${processId}`;
  const { rows } = await sql<{
    wageType: string;
    people: number;
    hours: string | null;
    amount: string;
    compared: string;
    difference: string;
  }>`
    select *, amount - compared as difference from (
      select wage_type, count(distinct employee_id) filter (where ${own})::integer as people, sum(quantity) filter (where ${own}) as hours,
        coalesce(sum(amount) filter (where ${own}), 0.00) as amount,
        coalesce(sum(amount) filter (where process_id = ${other ?? 0}), 0.00) as compared
      from result join result_line on result_id = id
      where counts and process_id in (${processId}, ${other ?? 0}) group by wage_type
    ) as totals order by wage_type`.execute(db);
  return rows;
}

/** What was withheld or charged for each payee that the law names. */
export async function taxLiability(
  db: Database,
  name: string,
  company: Company,
  year: number,
  by: 'quarter' | 'pay-date',
) {
  const date = `${year}-12-31`;
  const taxes = [...wageTypesOf(company, date).values()].filter(
    ({ kind, payee }) => kind === 'tax' || (kind === 'employer-cost' && payee && isStatutory(company, payee)),
  );
  const { rows } = await sql<{
    period: string;
    payee: string;
    wageType: string;
    base: string;
    amount: string;
  }>`
    select to_char(pay_date, ${by === 'quarter' ? 'YYYY-"Q"Q' : 'YYYY-MM-DD'}) as period, ${payeeOfLine} as payee, wage_type,
      coalesce(sum(base), 0.00) as base, sum(amount) as amount
    from result join result_line on result_id = id join ${remittedTypesTable(company, date)} on code = wage_type
    where counts and company = ${name} and pay_date between ${`${year}-01-01`} and ${date} and wage_type = any(${taxes.map(({ code }) => code)})
    group by 1, 2, 3 order by 1, 2, 3`.execute(db);
  return rows;
}

/** An employer's cost is a tax unless it goes to a benefit plan. */
function isStatutory({ country }: Company, payee: string): boolean {
  return packs[country].wageTypes.some(
    (type) => type.payee === payee && type.credit !== undefined && type.credit !== 'benefits-payable',
  );
}
