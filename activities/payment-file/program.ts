import { sql } from 'kysely';
import { z } from 'zod';
import { isAnyOf } from '../../db/bulk.js';
import { sum } from '../../payroll/money.js';
import { isoDate } from '../../payroll/settings/values.js';
import { defineProgram, type PeopleContext } from '../../process/program.js';
import { entryOf } from '../../process/settings.js';
import { scopeOf } from '../areas/scope.js';
import { cancelFiles } from '../files/store.js';
import { checkRegister } from './checks.js';
import { depositDateOf } from './effective-date.js';
import { bankFormatOf } from './formats.js';
import { provePaymentFile } from './prove.js';

export const paymentFile = defineProgram({
  name: 'payment-file',
  description: 'Writes the bank file for the deposits, and numbers and lists the checks',
  parameters: z.strictObject({
    effectiveDate: isoDate.optional().describe('The day that the money arrives, if not the pay date'),
  }),
  worksOnPeople: true,
  requires: ['prepayments'],

  async run(context) {
    const { db, vault, settings, parameters } = context;
    const scope = await scopeOf(context);
    const prepared = sql<boolean>`${theirPayments(context)} and payment.status = 'prepared'`;
    const orders = await db
      .selectFrom('payment')
      .select(['fundingAccount', 'method'])
      .distinct()
      .where(prepared)
      .orderBy('fundingAccount')
      .orderBy('method', 'desc')
      .execute();
    const totals = { deposit: [] as string[], check: [] as string[] };
    for (const { fundingAccount: accountName, method } of orders) {
      const account = entryOf(settings.fundingAccounts, accountName, 'Funding account');
      const payments = sql<boolean>`${prepared} and funding_account = ${accountName} and method = ${method}`;
      const [format, date] =
        method === 'deposit'
          ? [
              bankFormatOf(account),
              depositDateOf(context, { ...scope, fundingAccount: account }, parameters.effectiveDate),
            ]
          : [checkRegister, parameters.effectiveDate ?? scope.period.payDate];
      totals[method].push(
        await provePaymentFile(
          db,
          vault,
          await format.issue(context, { accountName, account, date, payments }),
        ),
      );
    }
    return {
      container: {
        totals: { deposits: sum(totals.deposit).toFixed(2), checks: sum(totals.check).toFixed(2) },
      },
    };
  },

  async sharesWith(context) {
    const rows = await context.db
      .selectFrom('payment')
      .select('employeeId')
      .distinct()
      .where(isAnyOf('fileId', await filesOf(context)))
      .execute();
    return rows.map(({ employeeId }) => employeeId);
  },

  async rollback(context) {
    const fileIds = await filesOf(context);
    await cancelFiles(context.db, fileIds);
    await context.db
      .updateTable('payment')
      .set({ status: 'prepared', fileId: null, traceNumber: null, checkNumber: null })
      .where(isAnyOf('fileId', fileIds))
      .execute();
  },
});

function theirPayments({ process, employeeIds }: PeopleContext) {
  return sql<boolean>`payment.process_id = ${process.id} and ${isAnyOf('payment.employeeId', employeeIds)}`;
}

/** The files in which a process pays some people. */
export async function filesOf(context: PeopleContext): Promise<number[]> {
  const rows = await context.db
    .selectFrom('payment')
    .select('fileId')
    .distinct()
    .where(theirPayments(context))
    .orderBy('fileId')
    .execute();
  return rows.flatMap(({ fileId }) => fileId ?? []);
}
