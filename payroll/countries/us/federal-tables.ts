import { z } from 'zod';
import { Refusal } from '../../../common/refusal.js';
import { type IsoDate, partsOf } from '../../dates.js';
import { Decimal, percentOf } from '../../money.js';
import year2025 from './tables/federal-2025.json' with { type: 'json' };
import year2026 from './tables/federal-2026.json' with { type: 'json' };
import year2027 from './tables/federal-2027.json' with { type: 'json' };

export const filingStatuses = ['single', 'married', 'head-of-household'] as const;

const figure = z.string().transform((text) => new Decimal(text));

// Printed tables round half-dollar starts up, which puts a base off by at most 0.18.
const brackets = z
  .array(z.tuple([figure, figure, figure]).transform(([start, base, percent]) => ({ start, base, percent })))
  .refine(
    (rows) =>
      rows.every((row, index) => {
        const below = rows[index - 1];
        if (!below) return row.base.isZero();
        return below.base
          .plus(percentOf(row.start.minus(below.start), below.percent))
          .minus(row.base)
          .abs()
          .lte('0.18');
      }),
    'each base must be the base below it plus the tax on that row',
  );

const byStatus = <Value extends z.ZodType>(value: Value) => z.record(z.enum(filingStatuses), value);

export const federalTablesSchema = z.object({
  year: z.int(),
  standing: z.enum(['confirmed', 'draft']),
  source: z.string(),
  incomeTax: z.object({
    standardAdjustment: byStatus(figure),
    allowance: figure,
    standard: byStatus(brackets),
    twoJobs: byStatus(brackets),
  }),
  supplemental: z.object({ flatPercent: figure, topPercent: figure, topAbove: figure }),
  socialSecurity: z.object({ percent: figure, wageBase: figure }),
  medicare: z.object({ percent: figure, additionalPercent: figure, additionalAbove: figure }),
  futa: z.object({ percent: figure, wageBase: figure, creditReduction: z.record(z.string(), figure) }),
});

export type FederalTables = z.output<typeof federalTablesSchema>;

const years = [year2025, year2026, year2027].map((tables) => federalTablesSchema.parse(tables));

/** The pay date picks the year, whenever the work was done. */
export function federalTablesFor(payDate: IsoDate): FederalTables {
  const { year } = partsOf(payDate);
  const tables = years.find((one) => one.year === year);
  if (tables) return tables;
  throw new Refusal(
    `There are no US federal tax tables for ${year}.`,
    `Use a pay date in ${years.map((one) => one.year).join(', ')}, or upgrade Payloom.`,
  );
}
