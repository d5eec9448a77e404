import { groupBy } from '../../../common/group-by.js';
import { sum } from '../../money.js';
import { dayAfterEndOf } from '../../remittance.js';
import type { PayPolicy } from '../../settings/policy.js';
import { amountSoFar, baseSoFar } from '../../year-to-date.js';
import type { CountryReport, PersonTotals, ReportRow, ReportSpan } from '../country-report.js';
import { tablesFor } from './tables.js';

const shares = {
  employee_pension: 'GOSI_PENSION',
  employer_pension: 'EMPLOYER_PENSION',
  employee_saned: 'GOSI_SANED',
  employer_saned: 'EMPLOYER_SANED',
  hazards: 'EMPLOYER_HAZARDS',
};

function insured(people: readonly PersonTotals[], { from, to, policy }: ReportSpan & { policy: PayPolicy }) {
  const { newSchemeFrom } = tablesFor(policy.taxTables, {
    name: to,
    startDate: from,
    endDate: to,
    payDate: to,
  }).pension;
  return people
    .filter(({ totals }) => totals.EMPLOYER_HAZARDS)
    .map((person) => {
      const { facts, hireDate, terminationDate } = person;
      const hasLeft = terminationDate !== null && terminationDate <= to;
      return {
        ...person,
        scheme:
          facts.nationality !== 'SA'
            ? 'non-Saudi'
            : (facts.first_insured ?? '') >= newSchemeFrom
              ? 'new'
              : 'old',
        group: hasLeft ? 'leavers' : hireDate >= from ? 'joiners' : 'continuing',
      };
    });
}

function amountsOf(people: readonly PersonTotals[]): ReportRow {
  const total = (...codes: string[]) =>
    sum(people.flatMap(({ totals }) => codes.map((code) => amountSoFar(totals, code)))).toFixed(2);
  const base = (code: string) => sum(people.map(({ totals }) => baseSoFar(totals, code))).toFixed(2);
  return {
    pension_base: base('GOSI_PENSION'),
    hazards_base: base('EMPLOYER_HAZARDS'),
    ...Object.fromEntries(Object.entries(shares).map(([key, code]) => [key, total(code)])),
    total: total(...Object.values(shares)),
  };
}

export const gosiSummary: CountryReport = {
  description: "A month's GOSI contributions by branch and scheme, for continuing staff, joiners and leavers",
  span: 'month',
  by: 'period',
  rows(people, span) {
    const all = insured(people, span);
    const due = dayAfterEndOf('month', span.to, 15);
    const row = (scheme: string, group: string, members: PersonTotals[]) => ({
      scheme,
      group,
      people: String(members.length),
      ...amountsOf(members),
      due,
    });
    const groups = [...groupBy(all, ({ scheme, group }) => `${scheme}/${group}`)].sort(([a], [b]) =>
      a.localeCompare(b),
    );
    return [
      ...groups.map(([, members]) => row(members[0]?.scheme ?? '', members[0]?.group ?? '', members)),
      row('all', 'all', all),
    ];
  },
};

export const gosiDetail: CountryReport = {
  ...gosiSummary,
  description: "Each person's GOSI contributions in a month",
  rows: (people, span) =>
    insured(people, span).map((person) => ({
      employee_number: person.number,
      name: person.name,
      scheme: person.scheme,
      group: person.group,
      ...amountsOf([person]),
    })),
};
