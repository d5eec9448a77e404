import {
  csvLines,
  Decimal,
  defineCondition,
  definePlugin,
  defineProgram,
  defineSelection,
  duePeople,
  isAnyOf,
  payrollArea,
  sql,
  z,
} from 'payloom';

/** Writes a list of net pay for the treasury. */
const netPayList = defineProgram({
  name: 'net-pay-list',
  description: "Lists each person's net pay",
  parameters: z.strictObject({ fileName: z.string().default('net-pay.csv') }),
  worksOnPeople: true,
  requires: ['results'],
  async run({ db, process, employeeIds, parameters, addFile }) {
    const rows = await db
      .selectFrom('result')
      .innerJoin('employee', 'employee.id', 'employeeId')
      .select(['number', 'net'])
      .where('handledBy', '=', process.id)
      .where('counts', '=', true)
      .where(isAnyOf('employeeId', employeeIds))
      .orderBy('number')
      .execute();
    await addFile(
      'net-pay-list',
      parameters.fileName,
      csvLines(rows.map(({ number, net }) => [number, net])),
    );
    return { container: { totals: { listed: String(rows.length) } } };
  },
});

/** Narrows the standard selection. */
const salariedStaff = defineSelection({
  ...payrollArea,
  name: 'salaried-staff',
  description: "The salaried people who are due in an area's period",
  select: ({ process }) => sql`(
    select id from ${duePeople(process.area, process.period)} as due
    where (select pay_type from assignment where employee_id = due.id order by effective_date desc limit 1) = 'salaried')`,
});

const anyNetAbove = defineCondition({
  name: 'anyNetAbove',
  description: "Someone's net pay is above this amount",
  parameters: z.coerce.string().regex(/^\d+(\.\d\d)?$/),
  requires: ['results'],
  async decide({ db, process, parameters: limit }) {
    const { above } = await db
      .selectFrom('result')
      .select(sql<number>`count(*)`.as('above'))
      .where('handledBy', '=', process.id)
      .where('counts', '=', true)
      .where('net', '>', limit)
      .executeTakeFirstOrThrow();
    return {
      stop: above > 0,
      reason: `People with net pay above ${new Decimal(limit).toFixed(2)}: ${above}.`,
      figures: { above, limit },
    };
  },
});

export default definePlugin({
  programs: [netPayList],
  selections: [salariedStaff],
  conditions: [anyNetAbove],
});
