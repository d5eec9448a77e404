import { sql } from 'kysely';
import { insertRows, isAnyOf } from '../../db/bulk.js';
import type { Database } from '../../db/schema.js';
import { partsOf } from '../../payroll/dates.js';
import type { Line } from '../../payroll/wage-types.js';
import { withLines, type YearToDate } from '../../payroll/year-to-date.js';
import type { Scope } from '../areas/scope.js';
import { linesOf } from './results.js';

/** A set's totals in the year of a period's pay date, while they are being changed. */
export class Balances {
  private constructor(
    private readonly db: Database,
    private readonly key: { company: string; year: number },
    private readonly totals: Map<number, YearToDate>,
  ) {}

  static async load(
    db: Database,
    { area, period }: Scope,
    employeeIds: readonly number[],
  ): Promise<Balances> {
    const key = { company: area.company, year: partsOf(period.payDate).year };
    const rows = await db
      .selectFrom('yearToDate')
      .select(['employeeId', 'totals'])
      .where(({ and }) => and(key))
      .where(isAnyOf('employeeId', employeeIds))
      .execute();
    return new Balances(db, key, new Map(rows.map(({ employeeId, totals }) => [employeeId, totals])));
  }

  of(employeeId: number): YearToDate {
    return this.totals.get(employeeId) ?? {};
  }

  add(employeeId: number, lines: readonly Line[], sign: 1 | -1 = 1): void {
    this.totals.set(employeeId, withLines(this.of(employeeId), lines, sign));
  }

  /** Counts stored results in, or with `sign` -1 takes them out. */
  async addResults(results: readonly { id: number; employeeId: number }[], sign: 1 | -1): Promise<void> {
    const lines = await linesOf(
      this.db,
      results.map(({ id }) => id),
    );
    for (const { id, employeeId } of results) this.add(employeeId, lines.get(id) ?? [], sign);
  }

  store(employeeIds: readonly number[]): Promise<void> {
    return insertRows(
      this.db,
      'yearToDate',
      { employeeId: 'integer', company: 'text', year: 'integer', totals: 'jsonb' },
      employeeIds.map((employeeId) => ({
        employeeId,
        ...this.key,
        totals: JSON.stringify(this.of(employeeId)),
      })),
      sql`on conflict (employee_id, company, year) do update set totals = excluded.totals`,
    );
  }
}
