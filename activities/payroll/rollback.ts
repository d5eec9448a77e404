import { Refusal } from '../../common/refusal.js';
import { chunks, isAnyOf } from '../../db/bulk.js';
import type { PeopleContext } from '../../process/program.js';
import { requireOpen } from '../areas/control-record.js';
import { addToCorrectionList } from '../areas/correction-list.js';
import { type Scope, scopeOf } from '../areas/scope.js';
import { lockPeople } from '../selection/lock-people.js';
import { Balances } from './year-to-date.js';

/** Withdraws a process's results. Those that they superseded stand again, and wait to be calculated anew. */
export async function rollBackResults(context: PeopleContext): Promise<void> {
  const scope = await scopeOf(context);
  await requireOpen(context.db, scope.period);
  for (const employeeIds of chunks(context.employeeIds)) await rollBack({ ...context, employeeIds }, scope);
}

async function rollBack({ db, process, employeeIds }: PeopleContext, scope: Scope): Promise<void> {
  await lockPeople(db, employeeIds);
  const own = await db
    .selectFrom('result')
    .select(['id', 'employeeId', 'status', 'supersedes'])
    .where('processId', '=', process.id)
    .where('status', '<>', 'rolled-back')
    .where(isAnyOf('employeeId', employeeIds))
    .execute();
  const ownIds = new Set(own.map(({ id }) => id));
  const later = await db
    .selectFrom('result')
    .select('processId')
    .where('periodId', '=', scope.period.id)
    .where(isAnyOf('employeeId', employeeIds))
    .where(isAnyOf('supersedes', [...ownIds]))
    .where('processId', '<>', process.id)
    .where('status', '<>', 'rolled-back')
    .executeTakeFirst();
  if (later)
    throw new Refusal(
      `Process ${later.processId} has calculated some of these people since.`,
      `Roll that one back first.`,
    );

  const restored = own.flatMap(({ employeeId, supersedes }) =>
    supersedes === null || ownIds.has(supersedes) ? [] : { id: supersedes, employeeId },
  );
  const balances = await Balances.load(db, scope, employeeIds);
  await balances.addResults(
    own.filter(({ status }) => status === 'current'),
    -1,
  );
  await balances.addResults(restored, 1);
  await balances.store([...new Set(own.map(({ employeeId }) => employeeId))]);
  await db
    .updateTable('result')
    .set({ status: 'rolled-back' })
    .where(isAnyOf('id', [...ownIds]))
    .execute();
  await db
    .updateTable('result')
    .set({ status: 'current' })
    .where(
      isAnyOf(
        'id',
        restored.map(({ id }) => id),
      ),
    )
    .execute();
  await addToCorrectionList(
    db,
    scope.period.area,
    restored.map(({ employeeId }) => employeeId),
    'changed',
  );
}
