import { type Insertable, sql } from 'kysely';
import { z } from 'zod';
import { Refusal } from '../../common/refusal.js';
import { chunks, insertRows, isAnyOf } from '../../db/bulk.js';
import type { Tables } from '../../db/schema.js';
import { csvLines } from '../../formats/csv-writer.js';
import { DataFault } from '../../payroll/data-fault.js';
import { DocumentLines, entriesOf, ledgerOn, unmappedAccounts } from '../../payroll/journal.js';
import { Decimal, sum } from '../../payroll/money.js';
import { defineProgram, type PeopleContext } from '../../process/program.js';
import { type Scope, scopeOf } from '../areas/scope.js';
import { Outcomes } from '../engine/outcomes.js';
import { cancelFiles } from '../files/store.js';
import { currentResults, linesOf } from '../payroll/results.js';

export const posting = defineProgram({
  name: 'posting',
  description:
    'Writes a balanced journal document. A result posted before and since superseded is negated in it',
  parameters: z.strictObject({}),
  worksOnPeople: true,
  requires: ['payroll'],

  async prepare(context) {
    const { pack, company, area, period } = await scopeOf(context);
    const missing = unmappedAccounts(pack.wageTypes, ledgerOn(company, period.area, period.payDate));
    if (missing.length === 0) return [];
    throw new Refusal(
      `Company ${area.company} has no ledger account for ${missing.join(', ')} on ${period.payDate}.`,
      `Add each under companies.${area.company}.ledger in payloom.yaml, and run: payloom apply`,
    );
  },

  async run(context) {
    const { db, process } = context;
    const scope = await scopeOf(context);
    const {
      area: { company },
      period,
    } = scope;
    const { id } = await db
      .insertInto('document')
      .values({ processId: process.id, company, postingDate: period.payDate })
      .returning('id')
      .executeTakeFirstOrThrow();
    const document = { id, lines: new DocumentLines() };
    const outcomes = new Outcomes();
    for (const employeeIds of chunks(context.employeeIds))
      await postPeople({ ...context, employeeIds }, scope, document, outcomes);

    const lines = document.lines.list();
    await insertRows(
      db,
      'documentLine',
      { documentId: 'integer', account: 'text', costCenter: 'text', amount: 'numeric' },
      lines.map((line) => ({ ...line, documentId: id, amount: line.amount.toFixed(2) })),
    );
    if (lines.length > 0) {
      const side = (amount: Decimal) => Decimal.max(amount, 0).toFixed(2);
      const rows = lines.map(({ account, costCenter, amount }) => [
        id,
        company,
        period.payDate,
        account,
        costCenter,
        side(amount),
        side(amount.negated()),
        `Payroll ${period.area} ${period.name}`,
      ]);
      const fileId = await context.addFile(
        'journal',
        'journal.csv',
        csvLines([
          ['document', 'company', 'date', 'account', 'cost_center', 'debit', 'credit', 'text'],
          ...rows,
        ]),
      );
      await db.updateTable('document').set({ fileId }).where('id', '=', id).execute();
    }
    const debits = sum(lines.map(({ amount }) => amount).filter((amount) => amount.isPositive())).toFixed(2);
    return { outcomes: outcomes.list, container: { totals: { debits, credits: debits } } };
  },

  async sharesWith(context) {
    const { db, process } = context;
    const rows = await db
      .selectFrom('result')
      .innerJoin('posting', 'resultId', 'result.id')
      .select('employeeId')
      .distinct()
      .where('processId', '=', process.id)
      .where(isAnyOf('documentId', await documentsOf(context)))
      .execute();
    return rows.map(({ employeeId }) => employeeId);
  },

  async rollback(context) {
    const { db } = context;
    const ids = await documentsOf(context);
    const built = await db
      .selectFrom('posting')
      .select('negatedIn')
      .where(isAnyOf('documentId', ids))
      .where(({ not }) => not(isAnyOf('negatedIn', ids)))
      .where('negatedIn', 'is not', null)
      .executeTakeFirst();
    if (built)
      throw new Refusal(
        `Document ${built.negatedIn} has since negated some of these entries.`,
        'Roll back its process first.',
      );
    const documents = await db
      .updateTable('document')
      .set({ discarded: true })
      .where(isAnyOf('id', ids))
      .returning('fileId')
      .execute();
    await cancelFiles(
      db,
      documents.flatMap(({ fileId }) => fileId ?? []),
    );
    await db.deleteFrom('posting').where(isAnyOf('documentId', ids)).execute();
    await db.updateTable('posting').set({ negatedIn: null }).where(isAnyOf('negatedIn', ids)).execute();
  },
});

async function postPeople(
  { db, process, employeeIds }: PeopleContext,
  { pack, company, period }: Scope,
  document: { id: number; lines: DocumentLines },
  outcomes: Outcomes,
): Promise<void> {
  const results = await currentResults(db, period.id, employeeIds)
    .leftJoin('posting', 'resultId', 'result.id')
    .select(['id', 'employeeId', 'net', 'supersedes', 'documentId'])
    .where('processId', '=', process.id)
    .execute();
  const resultOf = new Map(results.map((result) => [result.employeeId, result]));
  const lines = await linesOf(
    db,
    results.map(({ id }) => id),
  );
  const ledger = ledgerOn(company, period.area, period.payDate);
  const postings: Insertable<Tables['posting']>[] = [];
  const superseding: number[] = [];
  for (const employeeId of employeeIds) {
    outcomes.of(employeeId, () => {
      const result = resultOf.get(employeeId);
      if (!result)
        throw new DataFault(
          'CHANGED',
          'Another process has calculated this person since.',
          'That process posts the result.',
        );
      if (result.documentId !== null) return;
      const entries = entriesOf(lines.get(result.id) ?? [], new Decimal(result.net), pack.wageTypes, ledger);
      for (const { account, costCenter, amount } of entries) document.lines.add(account, costCenter, amount);
      postings.push({
        resultId: result.id,
        documentId: document.id,
        entries: JSON.stringify(
          entries.map((entry) => [entry.account, entry.costCenter, entry.wageType, entry.amount.toFixed(2)]),
        ),
      });
      if (result.supersedes !== null) superseding.push(employeeId);
    });
  }
  await insertRows(db, 'posting', { resultId: 'bigint', documentId: 'integer', entries: 'jsonb' }, postings);
  if (superseding.length === 0) return;
  const superseded = db
    .selectFrom('result')
    .select('id')
    .where('periodId', '=', period.id)
    .where(isAnyOf('employeeId', superseding))
    .where('status', '=', sql.lit('superseded'));
  const negated = await db
    .updateTable('posting')
    .set({ negatedIn: document.id })
    .where('resultId', 'in', superseded)
    .where('negatedIn', 'is', null)
    .returning('entries')
    .execute();
  for (const [account, costCenter, , amount] of negated.flatMap(({ entries }) => entries))
    document.lines.add(account, costCenter, new Decimal(amount).negated());
}

/** The documents in which a process posted some people. */
export async function documentsOf({ db, process, employeeIds }: PeopleContext): Promise<number[]> {
  const rows = await db
    .selectFrom('result')
    .innerJoin('posting', 'resultId', 'result.id')
    .select('documentId')
    .distinct()
    .where('processId', '=', process.id)
    .where(isAnyOf('employeeId', employeeIds))
    .orderBy('documentId')
    .execute();
  return rows.map(({ documentId }) => documentId);
}
