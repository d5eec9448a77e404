import { type RawBuilder, sql } from 'kysely';

/** A query for the `id` of everyone with a day in an area's period, and of everyone on its correction list. */
export function duePeople(area: string | null, period: string | null): RawBuilder<{ id: number }> {
  return sql`(
    select employee_id as id
    from (
      select employee_id, payroll_area, effective_date,
        lead(effective_date) over (partition by employee_id order by effective_date) - 1 as last_date
      from assignment
    ) as dated
    join employment using (employee_id)
    join period on period.area = dated.payroll_area
    where period.area = ${area} and period.name = ${period}
      and greatest(effective_date, hire_date, start_date) <= least(last_date, termination_date, end_date)
    union
    select employee_id from correction_list where area = ${area}
  )`;
}
