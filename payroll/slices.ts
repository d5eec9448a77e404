import { addDays, earlier, type IsoDate, later } from './dates.js';
import type { Period } from './periods.js';

export interface Assignment {
  readonly effectiveDate: IsoDate;
  readonly payrollArea: string;
  readonly payType: 'salaried' | 'hourly';
  /** For a year or an hour. */
  readonly rate: string | null;
  readonly workState: string | null;
  readonly costCenter: string | null;
}

export interface Employment {
  readonly hireDate: IsoDate;
  readonly terminationDate: IsoDate | null;
}

export interface WorkHistory {
  /** By hire date. */
  readonly employments: readonly Employment[];
  /** By effective date. */
  readonly assignments: readonly Assignment[];
}

/** Days of a period on which one assignment holds. */
export interface Slice {
  readonly startDate: IsoDate;
  readonly endDate: IsoDate;
  readonly assignment: Assignment;
}

/** The parts of the period that the person is employed in the area. Days in another area are that area's to pay. */
export function slicesOf({ employments, assignments }: WorkHistory, area: string, period: Period): Slice[] {
  return employments
    .flatMap(({ hireDate, terminationDate }) => {
      const first = later(period.startDate, hireDate);
      const last = earlier(period.endDate, terminationDate ?? period.endDate);
      return assignments.map((assignment, index) => {
        const next = assignments[index + 1];
        const endDate = next ? earlier(last, addDays(next.effectiveDate, -1)) : last;
        return { startDate: later(first, assignment.effectiveDate), endDate, assignment };
      });
    })
    .filter((slice) => slice.startDate <= slice.endDate && slice.assignment.payrollArea === area);
}
