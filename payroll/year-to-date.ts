import { Decimal, zero } from './money.js';
import type { Line } from './wage-types.js';

/** One person's totals with one company in one year, by wage type. */
export type YearToDate = Readonly<Record<string, { readonly amount: string; readonly base: string }>>;

export function amountSoFar(totals: YearToDate, wageType: string): Decimal {
  return new Decimal(totals[wageType]?.amount ?? 0);
}

export function baseSoFar(totals: YearToDate, wageType: string): Decimal {
  return new Decimal(totals[wageType]?.base ?? 0);
}

/** The totals with a result's lines added, or with `sign` -1 taken out again. */
export function withLines(totals: YearToDate, lines: readonly Line[], sign: 1 | -1 = 1): YearToDate {
  const next = { ...totals };
  const move = (total: Decimal, by: Decimal) => (sign === 1 ? total.plus(by) : total.minus(by)).toFixed(2);
  for (const { wageType, amount, base = zero } of lines) {
    next[wageType] = {
      amount: move(amountSoFar(next, wageType), amount),
      base: move(baseSoFar(next, wageType), base),
    };
  }
  return next;
}
