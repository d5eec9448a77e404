import { DataFault } from './data-fault.js';
import { daysBetween, earlier, type IsoDate, later, workdaysIn } from './dates.js';
import { Decimal, toCents, zero } from './money.js';
import { type Frequency, type Period, periodsPerYear } from './periods.js';
import type { Slice } from './slices.js';
import type { Line, WageTypes } from './wage-types.js';

export interface TimeEntry {
  readonly startDate: IsoDate;
  readonly endDate: IsoDate;
  readonly wageType: string;
  readonly costCenter: string;
  readonly hours: string;
  readonly rate: string | null;
}

const standardHoursPerYear = 2080;

/** Salary by workdays. The running total is what is rounded, so cutting a period never changes its pay. */
export function salaryLines(slices: readonly Slice[], period: Period, frequency: Frequency): Line[] {
  const divisor = periodsPerYear[frequency] * workdaysIn(period.startDate, period.endDate);
  let rateDays = zero;
  let paid = zero;
  return slices
    .filter((slice) => slice.assignment.payType === 'salaried')
    .map((slice) => {
      rateDays = rateDays.plus(rateOf(slice).times(workdaysIn(slice.startDate, slice.endDate)));
      const amount = toCents(rateDays.dividedBy(divisor)).minus(paid);
      paid = paid.plus(amount);
      return { wageType: 'SALARY', amount, costCenter: slice.assignment.costCenter };
    });
}

/** Hours at the rate of the day worked. Hours given for several days are spread over the slices that they touch. */
export function timeLines(entry: TimeEntry, slices: readonly Slice[], wageTypes: WageTypes): Line[] {
  const factor = wageTypes.get(entry.wageType)?.rateFactor;
  if (!factor) {
    throw new DataFault(
      'UNKNOWN_WAGE_TYPE',
      `${entry.wageType} is not a wage type for hours.`,
      'Correct the time entry.',
    );
  }
  const shares = sharesOf(entry, slices);
  const days = shares.reduce((total, share) => total + share.days, 0);
  let hoursLeft = new Decimal(entry.hours);
  return shares.map(({ slice, days: share }, index) => {
    const last = index === shares.length - 1;
    const quantity = last
      ? hoursLeft
      : new Decimal(entry.hours).times(share).dividedBy(days).toDecimalPlaces(2);
    hoursLeft = hoursLeft.minus(quantity);
    const rate = entry.rate ? new Decimal(entry.rate) : hourlyRateOf(slice).times(factor);
    const costCenter = entry.costCenter || slice.assignment.costCenter;
    return {
      wageType: entry.wageType,
      quantity,
      rate: rate.toDecimalPlaces(6),
      amount: toCents(quantity.times(rate)),
      costCenter,
    };
  });
}

function sharesOf(entry: TimeEntry, slices: readonly Slice[]): { slice: Slice; days: number }[] {
  const overlaps = slices
    .map((slice) => ({
      slice,
      from: later(slice.startDate, entry.startDate),
      to: earlier(slice.endDate, entry.endDate),
    }))
    .filter(({ from, to }) => from <= to);
  if (overlaps.length === 0) {
    throw new DataFault(
      'TIME_OUTSIDE_EMPLOYMENT',
      `There are hours on ${entry.startDate}, when this person was not employed.`,
      'Correct the hire or termination date, or set those hours to 0.',
    );
  }
  const byWorkdays = overlaps
    .map(({ slice, from, to }) => ({ slice, days: workdaysIn(from, to) }))
    .filter(({ days }) => days > 0);
  return byWorkdays.length > 0
    ? byWorkdays
    : overlaps.map(({ slice, from, to }) => ({ slice, days: daysBetween(from, to) + 1 }));
}

function hourlyRateOf(slice: Slice): Decimal {
  return slice.assignment.payType === 'hourly'
    ? rateOf(slice)
    : rateOf(slice).dividedBy(standardHoursPerYear);
}

export function rateOf({ assignment, startDate }: Slice): Decimal {
  if (assignment.rate !== null) return new Decimal(assignment.rate);
  throw new DataFault('NO_RATE', `There is no pay rate on ${startDate}.`, 'Import the employee with a rate.');
}
