import { sql } from 'kysely';
import { Refusal } from '../../common/refusal.js';
import { grouped } from '../../common/words.js';
import { pages } from '../../db/bulk.js';
import type { Database } from '../../db/schema.js';
import { readAch } from '../../formats/nacha/reader.js';
import { isDebit } from '../../formats/nacha/records.js';
import { isRoutingNumber } from '../../formats/nacha/routing-number.js';
import { type AchBatch, type AchCredit, largestEntry, writeAch } from '../../formats/nacha/writer.js';
import { DataFault } from '../../payroll/data-fault.js';
import type { IsoDate } from '../../payroll/dates.js';
import type { SetContext } from '../../process/program.js';
import { entryOf } from '../../process/settings.js';
import { takeNumbers } from './counters.js';
import type { BankFormat, PaymentOrder } from './payment-format.js';

const modifiers = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789';

/** Below what a batch's control record can count. */
const entriesPerBatch = 900_000;

/** A NACHA file of payroll credits, with a batch for each company. */
export const ach: BankFormat = {
  kind: 'ach',

  checkDeposit({ routingNumber }, amount) {
    if (!isRoutingNumber(routingNumber))
      throw new DataFault(
        'BAD_ROUTING_NUMBER',
        'A bank account has no valid routing number.',
        'Import the account again.',
      );
    if (amount.greaterThan(largestEntry))
      throw new DataFault(
        'AMOUNT_TOO_LARGE',
        `A deposit is above ${grouped(largestEntry)}, the most that ACH carries.`,
        'Check the pay rate, or split the pay over several accounts.',
      );
  },

  issue(context, order) {
    return context.addFile('ach', `${order.accountName}.ach`, (fileId) => achFile(context, order, fileId));
  },

  async *read(name, bytes) {
    for await (const entries of readAch(name, bytes)) {
      yield entries
        .filter((entry) => !isDebit(entry.transactionCode))
        .map(({ traceNumber, cents }) => ({
          reference: traceNumber,
          amount: `${cents.slice(0, -2)}.${cents.slice(-2)}`,
        }));
    }
  },
};

async function* achFile(context: SetContext, order: PaymentOrder, fileId: number): AsyncGenerator<string> {
  const { db, settings } = context;
  const { account, accountName, date } = order;
  const companies = await db
    .selectFrom('payment')
    .select([
      'company',
      sql<number>`count(*)`.as('count'),
      sql<number>`ceil(sum(amount) / ${largestEntry})::integer`.as('offsets'),
    ])
    .where(order.payments)
    .groupBy('company')
    .orderBy('company')
    .execute();
  const batches: AchBatch[] = [];
  for (const { company, count, offsets } of companies) {
    const { name, taxId } = entryOf(settings.companies, company, 'Company');
    const gap = account.balanced ? offsets : 0;
    const parts = Math.ceil(count / entriesPerBatch);
    const bank = account.routingNumber.slice(0, 8);
    const first = await takeNumbers(db, `trace ${bank}`, count + gap * parts, { highest: 9_999_999 });
    const traceOf = (place: number) =>
      bank + String(first + place + Math.floor(place / entriesPerBatch) * gap).padStart(7, '0');
    await sql`
      update payment set status = 'issued', file_id = ${fileId},
        trace_number = ${bank} || lpad((${first} + place + place / ${entriesPerBatch} * ${gap})::text, 7, '0')
      from (
        select payment.id, row_number() over (order by number, payment.id) - 1 as place
        from payment join employee on employee.id = employee_id where ${order.payments} and company = ${company}
      ) as numbered
      where payment.id = numbered.id`.execute(db);
    for (let place = 0; place < count; place += entriesPerBatch) {
      const entries = credits(
        context,
        fileId,
        traceOf(place),
        traceOf(Math.min(count, place + entriesPerBatch) - 1),
      );
      batches.push({
        companyName: name,
        companyId: account.companyId ?? `1${taxId.replace(/\D/g, '')}`,
        entryClass: 'PPD',
        description: 'PAYROLL',
        effectiveDate: date,
        entries,
      });
    }
  }
  const [lead] = batches;
  if (!lead) return;
  const origin = account.origin ?? lead.companyId;
  const created = context.now(account.timeZone);
  const sender = `${account.routingNumber} ${origin}`;
  const modifier = await nextModifier(db, sender, created.date);
  await db
    .insertInto('bankFile')
    .values({
      fileId,
      fundingAccount: accountName,
      origin: sender,
      createdOn: created.date,
      modifier,
      effectiveDate: date,
    })
    .execute();
  yield* writeAch(
    {
      ...account,
      origin,
      originName: lead.companyName,
      created,
      modifier,
      offset: account.balanced ? account : undefined,
    },
    batches,
  );
}

async function* credits(
  { db, vault }: SetContext,
  fileId: number,
  firstTrace: string,
  lastTrace: string,
): AsyncGenerator<AchCredit[]> {
  const query = db
    .selectFrom('payment')
    .innerJoin('employee', 'employee.id', 'employeeId')
    .select([
      'routingNumber',
      'accountSealed',
      'accountType',
      'amount',
      'traceNumber',
      'number as identification',
      'payee as name',
    ])
    .$narrowType<{
      routingNumber: string;
      accountSealed: string;
      accountType: 'checking' | 'savings';
      traceNumber: string;
    }>()
    .where('fileId', '=', fileId)
    .where('traceNumber', '>=', firstTrace)
    .where('traceNumber', '<=', lastTrace)
    .orderBy('traceNumber');
  for await (const page of pages(db, query))
    yield page.map((payment) => ({ ...payment, accountNumber: vault.open(payment.accountSealed) }));
}

async function nextModifier(tx: Database, sender: string, date: IsoDate): Promise<string> {
  const modifier = modifiers[(await takeNumbers(tx, `modifier ${sender} ${date}`, 1)) - 1];
  if (modifier) return modifier;
  throw new Refusal(
    `${modifiers.length} ACH files were made for this bank on ${date}, which is all that one day allows.`,
    'Repeat the process tomorrow.',
  );
}
