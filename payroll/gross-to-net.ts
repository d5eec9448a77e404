import type { CountryPack, Election } from './countries/country-pack.js';
import { DataFault } from './data-fault.js';
import { rateOf, salaryLines, type TimeEntry, timeLines } from './earnings.js';
import { type Decimal, sum } from './money.js';
import type { Frequency, Period } from './periods.js';
import { slicesOf, type WorkHistory } from './slices.js';
import type { Line, WageType } from './wage-types.js';
import type { YearToDate } from './year-to-date.js';

/** What is the same for everyone in a run. */
export interface PayRun {
  readonly pack: CountryPack;
  readonly area: string;
  readonly frequency: Frequency;
  readonly period: Period;
  /** For those who have no work state of their own. */
  readonly companyState: string | undefined;
}

export interface PersonData extends WorkHistory {
  readonly time: readonly TimeEntry[];
  readonly elections: readonly Election[];
  /** Before this period. */
  readonly yearToDate: YearToDate;
}

export interface Paycheck {
  readonly lines: readonly Line[];
  readonly gross: Decimal;
  readonly net: Decimal;
  /** Set if the pay was worked out on incomplete data. */
  readonly warning?: DataFault;
}

/** One person's pay for one period, or undefined if they have no day in it. Throws a DataFault on bad data. */
export function grossToNet(run: PayRun, person: PersonData): Paycheck | undefined {
  const slices = slicesOf(person, run.area, run.period);
  const last = slices.at(-1);
  if (!last) return undefined;
  for (const slice of slices) rateOf(slice);
  const earnings = [
    ...salaryLines(slices, run.period, run.frequency),
    ...person.time.flatMap((entry) => timeLines(entry, slices, run.pack.wageTypes)),
  ];
  const paycheck = netOf(run.pack, {
    earnings,
    frequency: run.frequency,
    payDate: run.period.payDate,
    state: last.assignment.workState ?? run.companyState,
    elections: person.elections,
    yearToDate: person.yearToDate,
  });
  if (earnings.length > 0) return paycheck;
  const warning = new DataFault(
    'NO_TIME',
    'This person is hourly and has no time.',
    'If they worked, import their time.',
  );
  return { ...paycheck, warning };
}

/** Takes earnings that are already valued through the country's taxes. */
export function netOf(pack: CountryPack, input: Parameters<CountryPack['statutoryLines']>[0]): Paycheck {
  const gross = sum(input.earnings.map((line) => line.amount));
  if (gross.lessThan(0)) {
    throw new DataFault(
      'NEGATIVE_GROSS',
      'Negative hours bring gross pay below zero.',
      'Correct the time entries.',
    );
  }
  const lines = [...input.earnings, ...pack.statutoryLines(input)];
  const totalOf = (kind: WageType['kind']) =>
    sum(lines.filter((line) => pack.wageTypes.get(line.wageType)?.kind === kind).map((line) => line.amount));
  return { lines, gross, net: gross.minus(totalOf('tax')) };
}
