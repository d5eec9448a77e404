import { parse } from 'csv-parse/sync';
import { Refusal } from '../../common/refusal.js';
import { someOf } from '../../common/words.js';
import { chunks } from '../../db/bulk.js';
import { decodeText } from '../../formats/encoding.js';
import type { Paycheck } from '../../payroll/gross-to-net.js';
import { totalOfLines } from '../../payroll/lines.js';
import { Decimal, zero } from '../../payroll/money.js';
import { wageTypesOf } from '../../process/settings.js';
import type { Scope } from '../areas/scope.js';
import { Outcomes } from '../engine/outcomes.js';
import { simulatorFor } from '../payroll/simulation.js';
import type { Office } from '../posting/payments.js';

export interface Difference {
  employeeNumber: string;
  wageType: string;
  theirs: string | null;
  ours: string | null;
  difference: string;
}

/** The old system's register: a row per person and wage type, or a row per person with a column per wage type. */
export function readRegister(fileName: string, bytes: Buffer): Map<string, Map<string, Decimal>> {
  const rows = parse(decodeText(bytes), {
    skip_records_with_empty_values: true,
    trim: true,
    relax_column_count: true,
    record_delimiter: ['\r\n', '\n', '\r'],
    delimiter: decodeText(bytes).match(/[,;\t]/)?.[0] ?? ',',
  });
  const [first = [], ...body] = rows;
  const headings = first.map((heading) => heading.toUpperCase().replace(/\s+/g, '_'));
  if (!headings.includes('EMPLOYEE_NUMBER'))
    throw new Refusal(
      `${fileName} has no column employee_number.`,
      'Give employee_number, wage_type and amount; or employee_number and a column for each wage type.',
    );
  const register = new Map<string, Map<string, Decimal>>();
  for (const [index, cells] of body.entries()) {
    const fault = (what: string, remedy: string) =>
      new Refusal(`${fileName}, row ${index + 2}: ${what}.`, remedy);
    if (cells.length !== headings.length)
      throw fault(
        `${cells.length} cells are under ${headings.length} headings`,
        'Quote amounts that hold a comma.',
      );
    const {
      EMPLOYEE_NUMBER: number = '',
      FIRST_NAME: _first,
      LAST_NAME: _last,
      NAME: _name,
      ...row
    } = Object.fromEntries(headings.map((heading, at) => [heading, cells[at] ?? '']));
    const own = register.get(number) ?? new Map<string, Decimal>();
    register.set(number, own);
    for (const [code, text] of row.WAGE_TYPE === undefined
      ? Object.entries(row)
      : [[row.WAGE_TYPE.toUpperCase(), row.AMOUNT ?? ''] as const]) {
      if (!/^(-?(\d+|\d{1,3}(,\d{3})+)(\.\d{1,2})?)?$/.test(text))
        throw fault(`${code} is not an amount`, 'Write it like 1234.50.');
      own.set(code, new Decimal(text.replaceAll(',', '') || 0).plus(own.get(code) ?? 0));
    }
  }
  return register;
}

/** Compares the wage types that the register has with a simulation of the period. GROSS and NET count as wage types. */
export async function* parallelRun(
  office: Office,
  scope: Scope,
  register: ReturnType<typeof readRegister>,
  tolerance: string,
): AsyncGenerator<Difference[]> {
  const codes = new Set([...register.values()].flatMap((own) => [...own.keys()]));
  const known = wageTypesOf(scope.company, scope.period.endDate);
  const unknown = [...codes].filter((code) => !known.has(code) && code !== 'GROSS' && code !== 'NET');
  if (unknown.length > 0)
    throw new Refusal(
      `The register has ${someOf(unknown)}, which no wage type is called.`,
      'Rename each to GROSS, NET or a code from: payloom wage-types',
    );
  const employees = await office.db
    .selectFrom('employee')
    .select(['id', 'number'])
    .where(
      'id',
      'in',
      office.db.selectFrom('assignment').select('employeeId').where('payrollArea', '=', scope.period.area),
    )
    .orderBy('number')
    .execute();
  const compare = (employeeNumber: string, paycheck: Paycheck | undefined): Difference[] =>
    [...codes].flatMap((wageType) => {
      const theirs = register.get(employeeNumber)?.get(wageType);
      const ours =
        paycheck &&
        (wageType === 'GROSS'
          ? paycheck.gross
          : wageType === 'NET'
            ? paycheck.net
            : totalOfLines(paycheck.lines, (line) => line.wageType === wageType));
      const difference = (ours ?? zero).minus(theirs ?? 0);
      return difference.abs().greaterThan(tolerance)
        ? {
            employeeNumber,
            wageType,
            theirs: theirs?.toFixed(2) ?? null,
            ours: ours?.toFixed(2) ?? null,
            difference: difference.toFixed(2),
          }
        : [];
    });
  for (const set of chunks(employees)) {
    const calculator = await simulatorFor(
      office,
      scope,
      set.map(({ id }) => id),
    );
    const faults = new Outcomes();
    yield set.flatMap(({ id, number }) =>
      compare(number, calculator.skipped(id) ? undefined : faults.of(id, () => calculator.calculate(id))),
    );
  }
  const ours = new Set(employees.map(({ number }) => number));
  yield [...register.keys()]
    .filter((number) => !ours.has(number))
    .flatMap((number) => compare(number, undefined));
}
