import { sql } from 'kysely';
import { groupBy } from '../../common/group-by.js';
import { insertRows, isAnyOf, nextIds } from '../../db/bulk.js';
import type { Database } from '../../db/schema.js';
import type { Paycheck } from '../../payroll/gross-to-net.js';
import { Decimal } from '../../payroll/money.js';
import type { Line } from '../../payroll/wage-types.js';
import type { Scope } from '../areas/scope.js';

/** The results that stand for a period. */
export function currentResults(db: Database, periodId: number, employeeIds: readonly number[]) {
  return db
    .selectFrom('result')
    .where('result.periodId', '=', periodId)
    .where('result.status', '=', 'current')
    .where(isAnyOf('result.employeeId', employeeIds));
}

/** By result ID, in their order. */
export async function linesOf(db: Database, resultIds: readonly number[]): Promise<Map<number, Line[]>> {
  if (resultIds.length === 0) return new Map();
  const rows = await db
    .selectFrom('resultLine')
    .selectAll()
    .where(isAnyOf('resultId', resultIds))
    .orderBy('resultId')
    .orderBy('position')
    .execute();
  const lines = rows.map(({ resultId, wageType, amount, base, costCenter }) => ({
    resultId,
    wageType,
    costCenter,
    amount: new Decimal(amount),
    base: base === null ? undefined : new Decimal(base),
  }));
  return groupBy(lines, (line) => line.resultId);
}

export interface NewResult {
  readonly employeeId: number;
  readonly paycheck: Paycheck;
  readonly supersedes: number | undefined;
}

export async function storeResults(
  tx: Database,
  processId: number,
  { area, period }: Scope,
  results: readonly NewResult[],
): Promise<void> {
  const superseded = results.flatMap(({ supersedes }) => supersedes ?? []);
  if (superseded.length > 0)
    await tx
      .updateTable('result')
      .set({ status: sql`'superseded'` })
      .where(isAnyOf('id', superseded))
      .execute();
  const ids = await nextIds(tx, 'result', results.length);
  await insertRows(
    tx,
    'result',
    {
      id: 'bigint',
      employeeId: 'integer',
      periodId: 'integer',
      processId: 'integer',
      company: 'text',
      payDate: 'date',
      gross: 'numeric',
      net: 'numeric',
      supersedes: 'bigint',
    },
    results.map(({ employeeId, paycheck, supersedes }, index) => ({
      id: ids[index],
      employeeId,
      periodId: period.id,
      processId,
      company: area.company,
      payDate: period.payDate,
      gross: paycheck.gross.toFixed(2),
      net: paycheck.net.toFixed(2),
      supersedes,
    })),
  );
  await insertRows(
    tx,
    'resultLine',
    {
      resultId: 'bigint',
      position: 'integer',
      wageType: 'text',
      amount: 'numeric',
      quantity: 'numeric',
      rate: 'numeric',
      base: 'numeric',
      costCenter: 'text',
    },
    results.flatMap(({ paycheck }, index) =>
      paycheck.lines.map((line, position) => ({
        resultId: Number(ids[index]),
        position,
        wageType: line.wageType,
        amount: line.amount.toFixed(2),
        quantity: line.quantity?.toFixed(),
        rate: line.rate?.toFixed(),
        base: line.base?.toFixed(2),
        costCenter: line.costCenter,
      })),
    ),
  );
}
