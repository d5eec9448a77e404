import { atLeastZero, Decimal, percentOf, sum, toCents, zero } from '../../money.js';
import { periodsPerYear } from '../../periods.js';
import type { Line } from '../../wage-types.js';
import { amountSoFar, baseSoFar, type YearToDate } from '../../year-to-date.js';
import type { StatutoryInput } from '../country-pack.js';
import { type FederalTables, federalTablesFor } from './federal-tables.js';
import { formW4Of, incomeTax } from './income-tax.js';
import { wageTypes } from './wage-types.js';

export function federalTaxes(input: StatutoryInput): Line[] {
  const tables = federalTablesFor(input.payDate);
  const wages = sum(input.earnings.map((line) => line.amount));
  const employeeFica = [
    cappedTax('SS', tables.socialSecurity, wages, input.yearToDate),
    ...medicare(tables, wages, input.yearToDate),
  ];
  // Income tax gives way when pay cannot cover every tax.
  let cash = wages.minus(sum(employeeFica.map((line) => line.amount)));
  const incomeTaxes = incomeTaxLines(tables, input, wages).map((line) => {
    const amount = Decimal.min(line.amount, cash);
    cash = cash.minus(amount);
    return { ...line, amount };
  });
  return [
    ...incomeTaxes,
    ...employeeFica,
    cappedTax('EMPLOYER_SS', tables.socialSecurity, wages, input.yearToDate),
    flatTax('EMPLOYER_MEDICARE', tables.medicare.percent, wages),
    ...futa(tables, input, wages),
  ];
}

function incomeTaxLines(tables: FederalTables, input: StatutoryInput, wages: Decimal): Line[] {
  const form = formW4Of(input.elections, input.payDate);
  const taxOn = (amount: Decimal) => incomeTax(tables, form, amount, periodsPerYear[input.frequency]);
  const extra = sum(
    input.earnings.filter((line) => wageTypes.get(line.wageType)?.supplemental).map((line) => line.amount),
  );
  const regular = wages.minus(extra);
  const onRegular = { wageType: 'FIT', base: regular, amount: taxOn(regular) };
  if (extra.isZero()) return [onRegular];

  const { flatPercent, topPercent, topAbove } = tables.supplemental;
  const top = partAbove(topAbove, baseSoFar(input.yearToDate, 'FIT_SUPPLEMENTAL'), extra);
  const rest = extra.minus(top);
  // The flat rate is allowed only once income tax has been withheld from regular wages.
  const flat = !form.exempt && onRegular.amount.plus(amountSoFar(input.yearToDate, 'FIT')).greaterThan(0);
  const onRest = flat ? percentOf(rest, flatPercent) : taxOn(regular.plus(rest)).minus(onRegular.amount);
  return [
    onRegular,
    { wageType: 'FIT_SUPPLEMENTAL', base: extra, amount: toCents(onRest.plus(percentOf(top, topPercent))) },
  ];
}

function medicare({ medicare: rates }: FederalTables, wages: Decimal, yearToDate: YearToDate): Line[] {
  const above = partAbove(rates.additionalAbove, baseSoFar(yearToDate, 'MEDICARE'), wages);
  const additional = above.isZero() ? [] : [flatTax('ADDITIONAL_MEDICARE', rates.additionalPercent, above)];
  return [flatTax('MEDICARE', rates.percent, wages), ...additional];
}

function futa({ futa: rates }: FederalTables, { state, yearToDate }: StatutoryInput, wages: Decimal): Line[] {
  const line = cappedTax('FUTA', rates, wages, yearToDate);
  const reduction = state === undefined ? undefined : rates.creditReduction[state];
  return reduction ? [line, flatTax('FUTA_CREDIT_REDUCTION', reduction, line.base ?? zero)] : [line];
}

function flatTax(wageType: string, percent: Decimal, base: Decimal): Line {
  return { wageType, base, amount: toCents(percentOf(base, percent)) };
}

/** Rounded per payment, and never past the year's most. */
function cappedTax(
  wageType: string,
  { percent, wageBase }: FederalTables['socialSecurity'],
  wages: Decimal,
  yearToDate: YearToDate,
): Line {
  const line = flatTax(
    wageType,
    percent,
    wages.minus(partAbove(wageBase, baseSoFar(yearToDate, wageType), wages)),
  );
  const room = atLeastZero(toCents(percentOf(wageBase, percent)).minus(amountSoFar(yearToDate, wageType)));
  return { ...line, amount: Decimal.min(line.amount, room) };
}

/** How much of `wages`, paid on top of `soFar`, lies above a threshold. */
function partAbove(threshold: Decimal, soFar: Decimal, wages: Decimal): Decimal {
  return Decimal.min(wages, atLeastZero(soFar.plus(wages).minus(threshold)));
}
