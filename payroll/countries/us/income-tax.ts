import { addBankingDays, federalReserveDays } from '../../banking-days.js';
import { dateOf, type IsoDate, partsOf } from '../../dates.js';
import { atLeastZero, Decimal, percentOf, toCents, zero } from '../../money.js';
import type { Election } from '../country-pack.js';
import { type FederalTables, filingStatuses } from './federal-tables.js';

export interface FormW4 {
  readonly filingStatus: (typeof filingStatuses)[number];
  readonly twoJobs: boolean;
  readonly credits: Decimal;
  readonly otherIncome: Decimal;
  readonly deductions: Decimal;
  readonly extraWithholding: Decimal;
  /** Only on a form of 2019 or earlier. */
  readonly allowances: number | undefined;
  readonly exempt: boolean;
}

/** With no form, or an exempt claim that has lapsed, a person is single with nothing in steps 2 to 4. */
export function formW4Of(elections: readonly Election[], payDate: IsoDate): FormW4 {
  const election = elections.find((one) => one.jurisdiction === 'federal');
  const lapsed = election?.answers.exempt === 'true' && payDate > lastExemptDay(election.effectiveDate);
  const answers = election && !lapsed ? election.answers : {};
  return {
    filingStatus: filingStatuses.find((status) => status === answers.filing_status) ?? 'single',
    twoJobs: answers.two_jobs === 'true',
    credits: new Decimal(answers.credits ?? 0),
    otherIncome: new Decimal(answers.other_income ?? 0),
    deductions: new Decimal(answers.deductions ?? 0),
    extraWithholding: new Decimal(answers.extra_withholding ?? 0),
    allowances: answers.allowances === undefined ? undefined : Number(answers.allowances),
    exempt: answers.exempt === 'true',
  };
}

/** 15 February of the next year, or the business day after it. */
function lastExemptDay(claimed: IsoDate): IsoDate {
  return addBankingDays(federalReserveDays, dateOf(partsOf(claimed).year + 1, 2, 14), 1);
}

/** One period's withholding, by Worksheet 1A of Publication 15-T. */
export function incomeTax(
  { incomeTax: tables }: FederalTables,
  form: FormW4,
  wages: Decimal,
  periods: number,
): Decimal {
  if (form.exempt) return zero;
  const yearly = wages.times(periods);
  let annualTax: Decimal;
  if (form.allowances === undefined) {
    const adjustment = form.twoJobs ? zero : tables.standardAdjustment[form.filingStatus];
    const adjusted = yearly.plus(form.otherIncome).minus(form.deductions).minus(adjustment);
    annualTax = taxOn(adjusted, (form.twoJobs ? tables.twoJobs : tables.standard)[form.filingStatus]).minus(
      form.credits,
    );
  } else {
    const adjusted = yearly.minus(tables.allowance.times(form.allowances));
    annualTax = taxOn(adjusted, tables.standard[form.filingStatus === 'married' ? 'married' : 'single']);
  }
  return toCents(atLeastZero(annualTax).dividedBy(periods).plus(form.extraWithholding));
}

function taxOn(wages: Decimal, brackets: FederalTables['incomeTax']['standard']['single']): Decimal {
  const row = brackets.findLast(({ start }) => start.lessThanOrEqualTo(wages));
  return row ? row.base.plus(percentOf(wages.minus(row.start), row.percent)) : zero;
}
