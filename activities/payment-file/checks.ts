import { sql } from 'kysely';
import { pages } from '../../db/bulk.js';
import { csvRows } from '../../formats/csv-reader.js';
import { csvLines } from '../../formats/csv-writer.js';
import type { SetContext } from '../../process/program.js';
import { takeNumbers } from './counters.js';
import type { PaymentFormat, PaymentOrder } from './payment-format.js';

/** The checks to write, numbered in the order of employee numbers. */
export const checkRegister: PaymentFormat = {
  kind: 'check-register',

  issue(context, order) {
    return context.addFile('check-register', `${order.accountName}-checks.csv`, (fileId) =>
      register(context, order, fileId),
    );
  },

  async *read(_, bytes) {
    for await (const rows of csvRows<'check_number' | 'amount'>(bytes))
      yield rows.map((row) => ({ reference: row.check_number, amount: row.amount }));
  },
};

async function* register(
  { db }: SetContext,
  { payments, account, accountName, date }: PaymentOrder,
  fileId: number,
): AsyncGenerator<string> {
  const { count } = await db
    .selectFrom('payment')
    .select(sql<number>`count(*)`.as('count'))
    .where(payments)
    .executeTakeFirstOrThrow();
  const first = await takeNumbers(db, `check ${accountName}`, count, { lowest: account.firstCheckNumber });
  await sql`
    update payment set status = 'issued', file_id = ${fileId}, check_number = ${first} + place
    from (
      select payment.id, row_number() over (order by number, payment.id) - 1 as place
      from payment join employee on employee.id = employee_id where ${payments}
    ) as numbered
    where payment.id = numbered.id`.execute(db);
  yield csvLines([['check_number', 'date', 'employee_number', 'payee', 'amount']]);
  const checks = db
    .selectFrom('payment')
    .innerJoin('employee', 'employee.id', 'employeeId')
    .select(['checkNumber', 'number', 'payee', 'amount'])
    .where('fileId', '=', fileId)
    .orderBy('checkNumber');
  for await (const page of pages(db, checks))
    yield csvLines(page.map((check) => [check.checkNumber, date, check.number, check.payee, check.amount]));
}
