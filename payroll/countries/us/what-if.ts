import type { IsoDate } from '../../dates.js';
import { netOf } from '../../gross-to-net.js';
import { Decimal } from '../../money.js';
import type { Frequency } from '../../periods.js';
import { withLines } from '../../year-to-date.js';
import { unitedStates as pack } from './pack.js';

export interface WhatIf {
  readonly gross: string;
  readonly frequency: Frequency;
  readonly payDate: IsoDate;
  readonly filingStatus?: string;
  readonly twoJobs?: boolean;
  readonly credits?: string;
  readonly otherIncome?: string;
  readonly deductions?: string;
  readonly extraWithholding?: string;
  readonly allowances?: number;
  readonly exempt?: boolean;
  readonly bonus?: string;
  readonly earlierWages?: string;
  readonly state?: string;
}

/** A paycheck for someone who is not on file, through the same code as a real one. */
export function whatIf(given: WhatIf) {
  const { frequency, payDate } = given;
  const notes = pack.checkPayDate(payDate);
  const form = {
    filing_status: given.filingStatus,
    two_jobs: given.twoJobs,
    credits: given.credits,
    other_income: given.otherIncome,
    deductions: given.deductions,
    extra_withholding: given.extraWithholding,
    allowances: given.allowances,
    exempt: given.exempt,
  };
  const answers = Object.fromEntries(
    Object.entries(form).flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]])),
  );
  const person = {
    frequency,
    payDate,
    state: given.state?.toUpperCase(),
    elections: [{ jurisdiction: 'federal', effectiveDate: payDate, answers }],
  };
  const earning = (wageType: string, amount?: string) =>
    amount ? [{ wageType, amount: new Decimal(amount) }] : [];
  const before = given.earlierWages
    ? netOf(pack, { ...person, earnings: earning('SALARY', given.earlierWages), yearToDate: {} }).lines
    : [];
  const earnings = [...earning('SALARY', given.gross), ...earning('BONUS', given.bonus)];
  const { gross, net, lines } = netOf(pack, { ...person, earnings, yearToDate: withLines({}, before) });
  return {
    gross: gross.toFixed(2),
    net: net.toFixed(2),
    lines: lines.map(({ wageType, amount }) => {
      const type = pack.wageTypes.get(wageType);
      return { code: wageType, label: type?.label, kind: type?.kind, amount: amount.toFixed(2) };
    }),
    notes,
  };
}
