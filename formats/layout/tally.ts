import type { Decimal } from 'decimal.js';
import { Exact } from './cell.js';
import type { Layout, LayoutField } from './layout.js';
import { nameOf } from './layout.js';

/** The counts and totals of a file, for its header and trailer. */
export class Tally {
  readonly #counts = { employees: 0, details: 0, lines: 0, hires: 0, leavers: 0 };
  readonly #totals = new Map<string, Decimal>();

  constructor(private readonly layout: Layout) {
    const { header = [], trailer = [] } = layout;
    for (const { total } of [...header, ...trailer]) if (total) this.#totals.set(total, new Exact(0));
    this.#counts.lines =
      [header, trailer].filter(({ length }) => length > 0).length + namedRecords(layout).length;
  }

  addEmployee(event = ''): void {
    this.#counts.employees++;
    if (this.layout.employee) this.#counts.lines++;
    if (event === 'hire' || event === 'rehire') this.#counts.hires++;
    if (event === 'leave') this.#counts.leavers++;
  }

  addRow(): void {
    this.#counts.details++;
    this.#counts.lines++;
  }

  /** `written` is asked only for a field that is totaled. */
  addNumber(record: string, field: LayoutField, written: () => Decimal): void {
    const key = `${record}.${nameOf(field)}`;
    const total = this.#totals.get(key);
    if (total) this.#totals.set(key, total.plus(written()));
  }

  figureOf({ count, total }: LayoutField): string | undefined {
    return count ? String(this.#counts[count]) : this.#totals.get(total ?? '')?.toFixed();
  }
}

/** The records that get a line of column names at the top. */
export function namedRecords({ format, columnNames, employee, rows }: Layout): LayoutField[][] {
  return format === 'delimited' && columnNames
    ? [...(employee ? [employee] : []), ...Object.values(rows)]
    : [];
}
