import { sql } from 'kysely';
import { z } from 'zod';
import { Refusal } from '../../common/refusal.js';
import { isAnyOf, pages } from '../../db/bulk.js';
import type { Database } from '../../db/schema.js';
import { locksInput } from '../../payroll/control-record.js';
import { costingOf } from '../../payroll/cost-split.js';
import { netOfLines, totalOfKind } from '../../payroll/lines.js';
import { sendsGross } from '../../payroll/provider/definition.js';
import type { Outcome, SetContext } from '../../process/program.js';
import { defineProgram } from '../../process/program.js';
import { wageTypesOf } from '../../process/settings.js';
import {
  closedThrough,
  moveArea,
  readControlRecord,
  requireOpen,
  workingPeriod,
} from '../areas/control-record.js';
import { removeFromCorrectionList } from '../areas/correction-list.js';
import { clearRetroDue } from '../areas/retro-due.js';
import { audit } from '../audit-log.js';
import { Balances } from '../payroll/balances.js';
import { payroll } from '../payroll/program.js';
import { digestOfResults, type NewResult, storedPaycheckOf, storeResults } from '../payroll/results.js';
import { regularResults } from '../payroll/run-people.js';
import { linesFrom } from '../payroll/stored-lines.js';
import { duePeople } from '../selection/due-people.js';
import { lockPeople } from '../selection/lock-people.js';
import { comparedIn, undecidedIn } from './compare.js';
import { exportsOf, labelOf, lockInterface } from './exports.js';
import type { HandOff } from './interfaces.js';
import { handOffOf } from './interfaces.js';
import { batchesOf, resultsOf, stagedBatch } from './stage.js';

export const providerRelease = defineProgram({
  name: 'provider-release',
  description: "Makes the provider's figures the period's results, all at once",
  parameters: z.strictObject({}),
  worksOnPeople: true,
  runsWithNobody: true,
  needsBreakpoint: true,
  requires: ['provider-reconcile'],
  provides: ['results'],
  claim: payroll.claim,

  async run(context) {
    const { db, employeeIds } = context;
    const handOff = await handOffOf(context);
    const { name, period, definition } = handOff;
    await lockInterface(db, name);
    await openPeriod(db, handOff);
    const batch = await stagedBatch(db, handOff);
    if (batch) await release(context, handOff, batch.id);
    await takeOver(context, handOff);
    // With master data, the provider works out arrears itself.
    if (!sendsGross(definition)) {
      await clearRetroDue(db, period.area, employeeIds);
      await removeFromCorrectionList(db, period.area, employeeIds);
    }
    const totals = await db
      .selectFrom('result')
      .select([
        sql<string>`coalesce(sum(gross), 0.00)`.as('gross'),
        sql<string>`coalesce(sum(net), 0.00)`.as('net'),
      ])
      .where('handledBy', '=', context.process.id)
      .where(sql<boolean>`run_type = 'provider' and ${isAnyOf('employeeId', employeeIds)}`)
      .executeTakeFirstOrThrow();
    return { outcomes: await withoutResult(context, handOff), container: { totals } };
  },

  async rollback(context) {
    const released = await batchesOf(context.db, await handOffOf(context))
      .where('releasedIn', '=', context.process.id)
      .executeTakeFirst();
    if (released)
      throw new Refusal(
        "The provider's results were released, and a release is final.",
        'Correct the data. The next export sends the difference.',
      );
  },

  digest: digestOfResults,
});

/** A master data hand-off leaves the area open for input until its results are released. */
async function openPeriod(tx: Database, { period, definition }: HandOff): Promise<void> {
  const read = () => readControlRecord(tx, period.area, 'update');
  const control = await read();
  if (closedThrough(control) >= period.endDate) return;
  if ((await workingPeriod(tx, control)).id !== period.id)
    throw new Refusal(
      `Payroll area ${period.area} has not reached period ${period.name}.`,
      'Release the results of the periods before it first.',
    );
  if (sendsGross(definition) || locksInput(control.state)) return;
  await moveArea(tx, control, 'released');
  await moveArea(tx, await read(), 'checking');
}

async function release({ db, process }: SetContext, handOff: HandOff, batchId: number): Promise<void> {
  const { name, period } = handOff;
  await requireOpen(db, period);
  const last = await exportsOf(db, name, period.area)
    .where('periodId', '=', period.id)
    .where('state', '<>', 'rolled-back')
    .orderBy('id', 'desc')
    .limit(1)
    .executeTakeFirst();
  if (last?.state !== 'confirmed')
    throw new Refusal(
      last
        ? `Export ${labelOf(last)} is not confirmed.`
        : `No export of ${name} is confirmed for ${period.name}.`,
      'Confirm it, and repeat the process.',
    );
  const undecided = await undecidedIn(db, handOff, batchId);
  if (undecided) throw new Refusal(undecided, `See them with: payloom provider results ${process.id}`);
  const going = comparedIn(db, handOff, batchId)
    .select(sql<number>`employee_id`.as('employeeId'))
    .where(sql<boolean>`(status = 'matched' or decision = 'accepted')`);
  const { rows: outsiders } =
    await sql`(${going} except select employee_id from process_employee where process_id = ${process.id}) limit 1`.execute(
      db,
    );
  if (outsiders.length > 0)
    throw new Refusal(
      'The results hold people whom this process has not selected.',
      `Repeat it: payloom process repeat ${process.id}. A process for only some people must be closed, and one started for all.`,
    );
  for await (const page of pages(db, going.orderBy('employeeId')))
    await storeReturned(
      db,
      process.id,
      handOff,
      batchId,
      page.map(({ employeeId }) => employeeId),
    );
  await db
    .updateTable('providerBatch')
    .set({ releasedIn: process.id, releasedAgainst: last.id })
    .where('id', '=', batchId)
    .execute();
  await audit(db, 'results released', `${name} ${period.name}`, { process: process.id });
}

/** Someone who was accepted as missing gets an empty result. Ours are superseded, and so kept. */
async function storeReturned(
  tx: Database,
  processId: number,
  handOff: HandOff,
  batchId: number,
  employeeIds: number[],
): Promise<void> {
  const { area, company, period } = handOff;
  const inSet = isAnyOf('employeeId', employeeIds);
  await lockPeople(tx, employeeIds);
  const byPerson = <Row extends { employeeId: number | null }>(rows: Row[]) =>
    new Map(rows.map((row) => [row.employeeId, row]));
  const ours = byPerson(await regularResults(tx, period.id, employeeIds));
  const returned = byPerson(
    await tx
      .selectFrom('providerReturn')
      .select(['employeeId', 'lines'])
      .where('batchId', '=', batchId)
      .where(inSet)
      .execute(),
  );
  const assignments = byPerson(
    await tx
      .selectFrom('assignment')
      .selectAll()
      .where(inSet)
      .where('payrollArea', '=', period.area)
      .where('effectiveDate', '<=', period.endDate)
      .orderBy('effectiveDate')
      .execute(),
  );
  const wageTypes = wageTypesOf(company, period.endDate);
  const balances = await Balances.load(tx, area.company, employeeIds);
  balances.addResults([...ours.values()], -1);
  const results = employeeIds.map((employeeId): NewResult => {
    const [lines, assignment] = [
      linesFrom(returned.get(employeeId)?.lines ?? []),
      assignments.get(employeeId),
    ];
    balances.add(employeeId, period.payDate, lines);
    return {
      employeeId,
      runType: 'provider',
      identifier: batchId,
      method: resultsOf(handOff).paidBy === 'provider' ? 'provider' : null,
      supersedes: ours.get(employeeId),
      paycheck: storedPaycheckOf({
        lines,
        gross: totalOfKind(lines, wageTypes, 'earning'),
        net: netOfLines(lines, wageTypes),
        costCenter: assignment ? costingOf(assignment, company) : null,
        retro: [],
      }),
    };
  });
  await storeResults(tx, processId, handOff, results);
  await balances.store(employeeIds);
}

/** A process that was closed after its release may have left results unpaid or unposted. */
async function takeOver({ db, process, employeeIds }: SetContext, { period }: HandOff): Promise<void> {
  await sql`
    update result set handled_by = ${process.id}
    where period_id = ${period.id} and run_type = 'provider' and counts and ${isAnyOf('employeeId', employeeIds)}
      and handled_by in (select id from process where closed_at is not null)`.execute(db);
}

async function withoutResult(
  { db, process, employeeIds }: SetContext,
  { period }: HandOff,
): Promise<Outcome[]> {
  const { rows } = await sql<{ employeeId: number; isDue: boolean }>`
    with standing as materialized (
      select employee_id, run_type, handled_by from result where period_id = ${period.id} and counts and is_regular)
    select id as employee_id, id in (
      (select id from ${duePeople(period.area, period.name)} as due union select employee_id from standing)
      except select employee_id from standing where run_type <> 'regular') and not locked as is_due
    from employee where ${isAnyOf('id', employeeIds)}
      and not exists (select from standing where employee_id = id and run_type = 'provider' and handled_by = ${process.id})`.execute(
    db,
  );
  return rows.map(({ employeeId, isDue }) =>
    isDue
      ? {
          employeeId,
          status: 'incorrect',
          code: 'NO_PROVIDER_RESULT',
          message: 'No result of the provider has been released for this person.',
          remedy: 'Have it sent in a batch with another name, and repeat the process.',
        }
      : {
          employeeId,
          status: 'not-selected',
          code: 'NOTHING_DUE',
          message: 'No result is due from the provider.',
        },
  );
}
