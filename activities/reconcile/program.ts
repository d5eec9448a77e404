import { sql } from 'kysely';
import { z } from 'zod';
import { Refusal } from '../../common/refusal.js';
import { someOf } from '../../common/words.js';
import { chunks, isAnyOf } from '../../db/bulk.js';
import type { Database } from '../../db/schema.js';
import { netPay } from '../../payroll/journal.js';
import { defineProgram } from '../../process/program.js';
import { addContainers } from '../../process/status.js';
import { scopeOf } from '../areas/scope.js';
import { requireUnaltered } from '../files/export.js';
import { filesOf } from '../payment-file/program.js';
import { provePaymentFile } from '../payment-file/prove.js';
import { documentsOf } from '../posting/program.js';
import { proveDocument } from '../posting/prove.js';

export const reconcile = defineProgram({
  name: 'reconcile',
  description: "Proves that net pay, payments, the files' own bytes and the journal agree to the cent",
  parameters: z.strictObject({}),
  worksOnPeople: true,
  changesNothing: true,
  requires: ['payment-file', 'posting'],

  async run(context) {
    const { db, vault } = context;
    const { period } = await scopeOf(context);
    const parts = [];
    for (const employeeIds of chunks(context.employeeIds, 20_000))
      parts.push(await compare(db, period.id, employeeIds));
    const differing = parts.flatMap((part) => part.differing);
    if (differing.length > 0) {
      throw new Refusal(
        `Net pay, payments and the journal differ for ${someOf(differing)}.`,
        `Send nothing yet. Look at each with: payloom process person ${context.process.id} NUMBER`,
      );
    }
    for (const fileId of await filesOf(context)) await provePaymentFile(db, vault, fileId);
    for (const documentId of await documentsOf(context)) await proveDocument(db, vault, documentId);
    await requireUnaltered(db, context.process.id);
    return { container: addContainers(parts.map(({ differing: _, ...totals }) => ({ totals }))) };
  },
});

/** For each person: net pay, plus any overpayment, is what was issued; and net pay is what the journal owes. */
async function compare(db: Database, periodId: number, employeeIds: readonly number[]) {
  const theirs = sql`period_id = ${periodId} and ${isAnyOf('employeeId', employeeIds)}`;
  const { rows } = await sql<{
    net: string;
    deposits: string;
    checks: string;
    overpaid: string;
    journal: string;
    differing: string[];
  }>`
    select sum(net) as net, sum(deposits) as deposits, sum(checks) as checks, sum(overpaid) as overpaid, sum(journal) as journal,
      array(select number from employee where id = any(array_agg(employee_id) filter (where net + overpaid <> deposits + checks or net <> journal)) order by number) as differing
    from (
      select employee_id, sum(net) as net, sum(overpaid) as overpaid, sum(journal) as journal, sum(deposits) as deposits, sum(checks) as checks
      from (
        select employee_id,
          case when status = 'current' then net else 0.00 end as net,
          coalesce((select overpaid from prepayment where result_id = result.id and status = 'current'), 0.00) as overpaid,
          coalesce((select -sum((entry->>3)::numeric) from posting, jsonb_array_elements(entries) as entry
                    where result_id = result.id and negated_in is null and entry->>2 = ${netPay.wageType}), 0.00) as journal,
          0.00 as deposits, 0.00 as checks
        from result where ${theirs}
        union all
        select employee_id, 0, 0, 0, case method when 'deposit' then amount else 0 end, case method when 'check' then amount else 0 end
        from payment where ${theirs} and status = 'issued'
      ) as amounts
      group by employee_id
    ) as people`.execute(db);
  return rows[0] as (typeof rows)[number];
}
