import fc from 'fast-check';
import { expect, test } from 'vitest';
import { federalTablesSchema } from '../../payroll/countries/us/federal-tables.js';
import { unitedStates } from '../../payroll/countries/us/pack.js';
import tables2026 from '../../payroll/countries/us/tables/federal-2026.json' with { type: 'json' };
import { netOf } from '../../payroll/gross-to-net.js';
import { Decimal } from '../../payroll/money.js';
import { withLines } from '../../payroll/year-to-date.js';
import { cli } from '../support/cli.js';

async function calc(options) {
  const { json } = await cli(`calc ${options} --json`);
  return {
    ...Object.fromEntries(json.lines.map((line) => [line.code, line.amount])),
    net: json.net,
    notes: json.notes,
  };
}

// Worked out from Worksheet 1A of IRS Publication 15-T.
test.each([
  [
    '--gross 2345.67 --frequency biweekly --pay-date 2026-01-23',
    { FIT: '197.63', SS: '145.43', MEDICARE: '34.01', FUTA: '14.07', net: '1968.60' },
  ],
  ['--gross 2345.67 --frequency biweekly --pay-date 2025-12-31', { FIT: '203.08' }],
  [
    '--gross 4374 --frequency semimonthly --pay-date 2026-03-15 --filing-status married --credits 4400',
    { FIT: '159.88' },
  ],
  [
    '--gross 1730 --frequency weekly --pay-date 2026-03-06 --filing-status head-of-household --two-jobs --other-income 2600 --deductions 5200 --extra-withholding 15',
    { FIT: '273.88', SS: '107.26', MEDICARE: '25.09' },
  ],
  [
    '--gross 6420 --frequency monthly --pay-date 2026-03-31 --filing-status married --allowances 3',
    { FIT: '407.07', SS: '398.04', MEDICARE: '93.09' },
  ],
  [
    '--gross 18300 --bonus 7700 --earlier-wages 183000 --frequency monthly --pay-date 2026-11-30',
    {
      FIT: '3464.67',
      FIT_SUPPLEMENTAL: '1694.00',
      SS: '93.00',
      EMPLOYER_SS: '93.00',
      MEDICARE: '377.00',
      ADDITIONAL_MEDICARE: '81.00',
      FUTA: '0.00',
    },
  ],
  // No tax on the regular wages, so no flat rate: (1,500 × 26 − 8,600 − 19,900) × 12% + 1,240 = 2,500 a year.
  [
    '--gross 500 --bonus 1000 --frequency biweekly --pay-date 2026-01-23',
    { FIT: '0.00', FIT_SUPPLEMENTAL: '96.15' },
  ],
  [
    '--gross 5000 --bonus 1200000 --exempt --frequency monthly --pay-date 2026-01-30',
    { FIT: '0.00', FIT_SUPPLEMENTAL: '74000.00' },
  ],
  [
    '--gross 100 --extra-withholding 500 --frequency weekly --pay-date 2026-01-23',
    { FIT: '92.35', net: '0.00' },
  ],
])('calc %s', async (options, expected) => {
  expect(await calc(options)).toMatchObject(expected);
});

test('draft tables say so, and a year or state without tables is refused', async () => {
  expect((await calc('--gross 1000 --frequency weekly --pay-date 2027-01-08')).notes).toEqual([
    expect.stringContaining('draft'),
  ]);
  expect(await cli('calc --gross 1000 --frequency weekly --pay-date 2031-01-03')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('2031'),
  });
  expect(await cli('calc --gross 1000 --frequency weekly --pay-date 2026-01-09 --state ZZ')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('ZZ'),
  });
  expect((await cli('calc --gross 1,000 --frequency weekly --pay-date 2026-01-09')).code).toBe(2);
});

test('a table whose bases do not follow from its rates is refused', () => {
  const damaged = structuredClone(tables2026);
  damaged.incomeTax.standard.single[2][1] = '5900';
  expect(federalTablesSchema.safeParse(damaged).error.issues[0].path).toEqual([
    'incomeTax',
    'standard',
    'single',
  ]);
});

const pay = (amount, more) =>
  netOf(unitedStates, {
    earnings: [{ wageType: 'SALARY', amount: new Decimal(amount) }],
    frequency: 'biweekly',
    payDate: '2026-06-05',
    state: 'TX',
    elections: [],
    yearToDate: {},
    ...more,
  });

test('an exempt claim for 2026 holds through 16 February 2027', () => {
  const elections = [{ jurisdiction: 'federal', effectiveDate: '2026-03-02', answers: { exempt: 'true' } }];
  const withheld = (payDate) =>
    !pay(3000, { elections, payDate })
      .lines.find((line) => line.wageType === 'FIT')
      .amount.isZero();
  expect(['2026-12-31', '2027-02-16', '2027-02-17'].map(withheld)).toEqual([false, false, true]);
});

test("a year's Social Security and FUTA stop at their limits, however the pay falls", () => {
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: 0, max: 3_000_000 }), { minLength: 26, maxLength: 26 }),
      (cents) => {
        const year = cents.reduce(
          (totals, amount) =>
            withLines(totals, pay(new Decimal(amount).dividedBy(100), { yearToDate: totals }).lines),
          {},
        );
        const wages = cents.reduce((a, b) => a + b);
        const inCents = (text) => Number(text.replace('.', ''));
        expect(inCents(year.SS.base)).toBe(Math.min(wages, 18_450_000));
        expect(inCents(year.SS.amount)).toBeLessThanOrEqual(1_143_900);
        expect(inCents(year.FUTA.amount)).toBeLessThanOrEqual(4200);
        expect(inCents(year.ADDITIONAL_MEDICARE?.base ?? '0')).toBe(Math.max(0, wages - 20_000_000));
      },
    ),
    { numRuns: 30 },
  );
});
