import type { BankCalendar } from '../banking-days.js';
import type { IsoDate } from '../dates.js';
import type { Frequency } from '../periods.js';
import type { Line, WageTypes } from '../wage-types.js';
import type { YearToDate } from '../year-to-date.js';

/** A person's tax form for one jurisdiction, as in force for the period. */
export interface Election {
  readonly jurisdiction: string;
  readonly effectiveDate: IsoDate;
  readonly answers: Readonly<Record<string, string>>;
}

export interface StatutoryInput {
  readonly earnings: readonly Line[];
  readonly frequency: Frequency;
  readonly payDate: IsoDate;
  readonly state: string | undefined;
  readonly elections: readonly Election[];
  readonly yearToDate: YearToDate;
}

/** All that Payloom knows of a country. */
export interface CountryPack {
  readonly currency: string;
  readonly wageTypes: WageTypes;
  readonly bankCalendar: BankCalendar;
  /** Refuses a pay date that has no tables. Returns what a run on that date has to say, such as "draft tables". */
  checkPayDate(payDate: IsoDate): string[];
  /** Taxes and contributions, the employee's and the employer's. The employee's never exceed the earnings. */
  statutoryLines(input: StatutoryInput): Line[];
}
