import { sql } from 'kysely';
import { z } from 'zod';
import { isAnyOf } from '../../db/bulk.js';
import type { Paycheck } from '../../payroll/gross-to-net.js';
import { defineProgram } from '../../process/program.js';
import { scopeOf } from '../areas/scope.js';
import { Outcomes } from '../engine/outcomes.js';
import { calculatorFor, containerOf, notEmployed } from './calculate.js';
import { Balances } from './year-to-date.js';

export const payrollSimulation = defineProgram({
  name: 'payroll-simulation',
  description: "Calculates gross to net, and keeps only each person's gross and net with their status",
  parameters: z.strictObject({}),
  worksOnPeople: true,
  splittable: true,
  resettable: true,
  changesNothing: true,

  async prepare(context) {
    const { pack, period } = await scopeOf(context);
    pack.checkPayDate(period.payDate);
    return [];
  },

  async run(context) {
    const { db, employeeIds } = context;
    const scope = await scopeOf(context);
    const { payDate } = scope.period;
    const balances = await Balances.load(db, scope, employeeIds);
    const fromThenOn = await db
      .selectFrom('result')
      .select(['id', 'employeeId'])
      .where(
        'periodId',
        'in',
        db
          .selectFrom('period')
          .select('id')
          .where('payDate', '>=', payDate)
          .where(sql<boolean>`extract(year from pay_date) = extract(year from ${payDate}::date)`),
      )
      .where(isAnyOf('employeeId', employeeIds))
      .where('company', '=', scope.area.company)
      .where('status', '=', 'current')
      .execute();
    await balances.addResults(fromThenOn, -1);
    const calculate = await calculatorFor(db, scope, employeeIds, balances);

    const outcomes = new Outcomes();
    const paychecks: Paycheck[] = [];
    for (const employeeId of employeeIds) {
      outcomes.of(employeeId, () => {
        const paycheck = calculate(employeeId);
        if (!paycheck) return outcomes.add(employeeId, 'not-selected', notEmployed);
        const { warning, gross, net } = paycheck;
        const figures = { gross: gross.toFixed(2), net: net.toFixed(2) };
        outcomes.list.push({
          employeeId,
          status: warning ? 'provisional' : 'successful',
          code: warning?.code,
          message: warning?.message,
          remedy: warning?.remedy,
          figures,
        });
        paychecks.push(paycheck);
      });
    }
    return { outcomes: outcomes.list, container: containerOf(scope, paychecks) };
  },
});
