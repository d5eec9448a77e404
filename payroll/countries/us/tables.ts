import { z } from 'zod';
import { Refusal } from '../../../common/refusal.js';
import { yearOf } from '../../dates.js';
import type { Period } from '../../periods.js';
import type { FederalTables } from './federal-tables.js';
import { federalTablesSchema } from './federal-tables.js';
import type { StateTables } from './state-tables.js';
import { stateTablesSchema } from './state-tables.js';
import year2025 from './tables/federal-2025.json' with { type: 'json' };
import year2026 from './tables/federal-2026.json' with { type: 'json' };
import year2027 from './tables/federal-2027.json' with { type: 'json' };
import states from './tables/states.json' with { type: 'json' };

type Tables = FederalTables | StateTables;

/** A file of the user's own is federal or a state's. */
export const tableSchema = z.looseObject({ jurisdiction: z.string() }).transform((given, context): Tables => {
  const { data, error } = (
    given.jurisdiction === 'federal' ? federalTablesSchema : stateTablesSchema
  ).safeParse(given, { reportInput: true });
  if (data) return data;
  context.issues.push(...(error.issues as z.core.$ZodRawIssue[]));
  return z.NEVER;
});

let shipped: Tables[] | undefined;

/** The user's own come last, and so win. */
export function allTables(own: readonly unknown[]): { federal: FederalTables[]; states: StateTables[] } {
  shipped ??= [year2025, year2026, year2027, ...states].map((tables) => tableSchema.parse(tables));
  const all = [...shipped, ...own.map((tables) => tableSchema.parse(tables))];
  return {
    federal: all.filter((tables) => 'year' in tables),
    states: all.filter((tables) => 'from' in tables),
  };
}

/** The pay date picks the year, whenever the work was done. Within it, a state may switch tables by another date. */
export function tablesFor(
  own: readonly unknown[],
  period: Period,
): { federal: FederalTables; states: ReadonlyMap<string, StateTables> } {
  const { federal: years, states } = allTables(own);
  const federal = years.findLast(({ year }) => year === yearOf(period.payDate));
  if (!federal)
    throw new Refusal(
      `There are no US federal tax tables for ${yearOf(period.payDate)}.`,
      'Add that year as a file under taxTables in payloom.yaml, or upgrade Payloom.',
    );
  const applying = states.filter(
    ({ from, to, switchBy }) =>
      period.payDate <= to && (switchBy === 'payDate' ? period.payDate : period[switchBy]) >= from,
  );
  return { federal, states: new Map(applying.map((tables) => [tables.jurisdiction, tables])) };
}
