import { type Expression, sql } from 'kysely';
import { grouped, someOf } from '../../common/words.js';
import type { Database } from '../../db/schema.js';
import { duePeople } from '../selection/due-people.js';
import type { StoredPeriod } from './control-record.js';

export interface Waiting {
  readonly reason: string;
  readonly count: number;
  /** The first few. */
  readonly employeeNumbers: string[];
}

/** Who keeps a period from closing, by reason. `among` narrows it to the IDs of a query. */
export async function waitingPeople(
  db: Database,
  period: StoredPeriod,
  among?: Expression<unknown>,
): Promise<Waiting[]> {
  const current = sql`result.period_id = ${period.id} and result.status = 'current'`;
  const { rows } = await sql<Waiting>`
    select reason, count(*) as count, (array_agg(number order by number))[1:20] as employee_numbers
    from (
      select id, case min(rank) when 1 then 'on the correction list' when 2 then 'not calculated' else 'not paid' end as reason
      from (
        select employee_id as id, 1 as rank from correction_list where area = ${period.area}
        union all
        select id, 2 from (${duePeople(period.area, period.name)} except select employee_id from result where ${current}) as due
        union all
        select employee_id, 3 from result where ${current} and not exists (select from prepayment where result_id = result.id)
        union all
        select employee_id, 3 from payment where period_id = ${period.id} and status = 'prepared'
      ) as reasons
      group by id
    ) as waiting
    join employee using (id)
    ${among ? sql`where id in (select id from ${among} as selected)` : sql``}
    group by reason order by reason`.execute(db);
  return rows;
}

export function describeWaiting(waiting: readonly Waiting[]): string {
  return waiting
    .map(
      ({ reason, count, employeeNumbers }) =>
        `${grouped(count)} ${reason} (${someOf(employeeNumbers, count)})`,
    )
    .join('; ');
}
