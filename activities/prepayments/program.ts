import { type Insertable, sql } from 'kysely';
import { z } from 'zod';
import { groupBy } from '../../common/group-by.js';
import { Refusal } from '../../common/refusal.js';
import { insertRows, isAnyOf } from '../../db/bulk.js';
import type { Database, Tables } from '../../db/schema.js';
import { DataFault } from '../../payroll/data-fault.js';
import { atLeastZero, Decimal, sum } from '../../payroll/money.js';
import { splitPay } from '../../payroll/payment-split.js';
import { defineProgram } from '../../process/program.js';
import { onCorrectionList } from '../areas/correction-list.js';
import { scopeOf } from '../areas/scope.js';
import { Outcomes } from '../engine/outcomes.js';
import { bankFormatOf } from '../payment-file/formats.js';
import { currentResults } from '../payroll/results.js';
import { lockPeople } from '../selection/lock-people.js';
import { accountsOn } from './accounts.js';

export const prepayments = defineProgram({
  name: 'prepayments',
  description: 'Turns what is still owed into deposits and checks',
  parameters: z.strictObject({}),
  worksOnPeople: true,
  splittable: true,
  needsBreakpoint: true,
  requires: ['payroll'],

  async run(context) {
    const { db, employeeIds, process } = context;
    const { period, area, company, fundingAccount } = await scopeOf(context);
    await lockPeople(db, employeeIds);
    const changed = new Set(await onCorrectionList(db, period.area, employeeIds));
    const results = await currentResults(db, period.id, employeeIds)
      .innerJoin('employee', 'employee.id', 'result.employeeId')
      .leftJoin('prepayment', 'prepayment.resultId', 'result.id')
      .select(['result.id', 'employeeId', 'net', 'firstName', 'lastName', 'prepayment.resultId as stamped'])
      .where('result.processId', '=', process.id)
      .execute();
    const resultOf = new Map(results.map((result) => [result.employeeId, result]));
    const paid = await settleEarlierPayments(
      db,
      period.id,
      results.filter(({ stamped, employeeId }) => !stamped && !changed.has(employeeId)),
    );
    const accounts = groupBy(
      await accountsOn(db, period.payDate, employeeIds).execute(),
      (account) => account.employeeId,
    );
    const format = bankFormatOf(fundingAccount);

    const outcomes = new Outcomes();
    const stamps: Insertable<Tables['prepayment']>[] = [];
    const payments: Insertable<Tables['payment']>[] = [];
    for (const employeeId of employeeIds) {
      outcomes.of(employeeId, () => {
        const result = resultOf.get(employeeId);
        if (!result || changed.has(employeeId)) {
          throw new DataFault(
            'CHANGED',
            'The data or the result changed after it was calculated.',
            `Calculate and review it again: payloom process repeat ${process.id}`,
          );
        }
        if (result.stamped) return;
        const balance = new Decimal(result.net).minus(paid.get(employeeId) ?? 0);
        const [owed, overpaid] = [atLeastZero(balance), atLeastZero(balance.negated())];
        const parts = splitPay(owed, accounts.get(employeeId) ?? []);
        for (const { account, amount } of parts) if (account) format.checkDeposit(account, amount);
        if (!overpaid.isZero()) {
          outcomes.add(employeeId, 'provisional', {
            code: 'OVERPAID',
            message: `${overpaid.toFixed(2)} more was paid than the new net.`,
            remedy: 'Recover it from later pay.',
          });
        }
        stamps.push({
          resultId: result.id,
          processId: process.id,
          amount: owed.toFixed(2),
          overpaid: overpaid.toFixed(2),
        });
        payments.push(
          ...parts.map(({ account, amount }, part) => ({
            resultId: result.id,
            part,
            employeeId,
            periodId: period.id,
            processId: process.id,
            company: area.company,
            fundingAccount: company.fundingAccount,
            payDate: period.payDate,
            amount: amount.toFixed(2),
            method: account ? ('deposit' as const) : ('check' as const),
            payee: `${result.firstName} ${result.lastName}`,
            routingNumber: account?.routingNumber,
            accountSealed: account?.accountSealed,
            accountLastFour: account?.accountLastFour,
            accountType: account?.accountType,
          })),
        );
      });
    }

    await insertRows(
      db,
      'prepayment',
      { resultId: 'bigint', processId: 'integer', amount: 'numeric', overpaid: 'numeric' },
      stamps,
    );
    await insertRows(db, 'payment', paymentColumns, payments);
    const totalOf = (method: string) =>
      sum(payments.filter((payment) => payment.method === method).map(({ amount }) => amount)).toFixed(2);
    return {
      outcomes: outcomes.list,
      container: { totals: { deposits: totalOf('deposit'), checks: totalOf('check') } },
    };
  },

  async rollback({ db, process, employeeIds }) {
    await lockPeople(db, employeeIds);
    const results = db
      .selectFrom('result')
      .select('id')
      .where('processId', '=', process.id)
      .where(isAnyOf('employeeId', employeeIds));
    const issued = await db
      .selectFrom('payment')
      .select('fileId')
      .where('resultId', 'in', results)
      .where('status', '=', 'issued')
      .executeTakeFirst();
    if (issued)
      throw new Refusal(
        `Some of these payments are in file ${issued.fileId}.`,
        'Roll back the step that wrote it first.',
      );
    await db
      .updateTable('payment')
      .set({ status: 'cancelled' })
      .where('resultId', 'in', results)
      .where('status', '=', 'prepared')
      .execute();
    await db.deleteFrom('prepayment').where('resultId', 'in', results).execute();
  },
});

const paymentColumns = {
  resultId: 'bigint',
  part: 'integer',
  employeeId: 'integer',
  periodId: 'integer',
  processId: 'integer',
  company: 'text',
  fundingAccount: 'text',
  payDate: 'date',
  amount: 'numeric',
  method: 'text',
  payee: 'text',
  routingNumber: 'text',
  accountSealed: 'text',
  accountLastFour: 'text',
  accountType: 'text',
} as const;

/** Cancels what was prepared for superseded results and never issued. Gives what each person has been paid. */
async function settleEarlierPayments(
  tx: Database,
  periodId: number,
  people: readonly { employeeId: number }[],
): Promise<Map<number, string>> {
  const theirs = sql<boolean>`period_id = ${periodId} and ${isAnyOf(
    'employeeId',
    people.map(({ employeeId }) => employeeId),
  )}`;
  await tx
    .updateTable('payment')
    .set({ status: 'cancelled' })
    .where(theirs)
    .where('status', '=', 'prepared')
    .execute();
  const rows = await tx
    .selectFrom('payment')
    .select(['employeeId', sql<string>`sum(amount)`.as('paid')])
    .where(theirs)
    .where('status', '<>', 'cancelled')
    .groupBy('employeeId')
    .execute();
  return new Map(rows.map(({ employeeId, paid }) => [employeeId, paid]));
}
