import { Decimal as BaseDecimal } from 'decimal.js';

/** Exact decimals. Halves round away from zero. */
export const Decimal = BaseDecimal.clone({
  precision: 34,
  rounding: BaseDecimal.ROUND_HALF_UP,
  toExpNeg: -40,
  toExpPos: 40,
});
export type Decimal = BaseDecimal;

export const zero: Decimal = new Decimal(0);

export function toCents(amount: Decimal): Decimal {
  return amount.toDecimalPlaces(2);
}

export function sum(amounts: Iterable<Decimal | string>): Decimal {
  let total = zero;
  for (const amount of amounts) total = total.plus(amount);
  return total;
}

export function atLeastZero(amount: Decimal): Decimal {
  return amount.isNegative() ? zero : amount;
}

export function percentOf(amount: Decimal, percent: Decimal | string): Decimal {
  return amount.times(percent).dividedBy(100);
}
