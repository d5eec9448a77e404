import { expect, test } from 'vitest';
import { assigned, item, month, payOnce, worked } from '../support/paycheck.js';

const december = { country: 'sa', frequency: 'monthly', period: month('2026-12-01', '2026-12-31') };
const old = { nationality: 'SA', first_insured: '2015-01-01' };

function pay(basic, facts, { housing, transport, recurring = [], ...records } = {}) {
  return payOnce(
    {
      birthDate: '1990-01-01',
      taxId: () => (facts.nationality === 'SA' ? '1000000001' : '2000000002'),
      assignments: [assigned({ rate: String(basic * 12), facts })],
      recurring: [
        ...(housing ? [item('HOUSING', housing)] : []),
        ...(transport ? [item('TRANSPORT', transport)] : []),
        ...recurring,
      ],
      ...records,
    },
    december,
  );
}

test('the old scheme, below and above the ceiling', () => {
  expect(pay(10_000, old, { housing: '2500', transport: '1000' })).toMatchObject({
    GOSI_PENSION: '1125.00',
    EMPLOYER_PENSION: '1125.00',
    GOSI_SANED: '93.75',
    EMPLOYER_SANED: '93.75',
    EMPLOYER_HAZARDS: '250.00',
    net: '12281.25',
  });
  expect(pay(50_000, old, { housing: '2500' })).toMatchObject({
    GOSI_PENSION: '4050.00',
    GOSI_SANED: '337.50',
    EMPLOYER_HAZARDS: '900.00',
  });
});

test('the new scheme, for someone who joins on the 20th', () => {
  expect(
    pay(
      8000,
      { nationality: 'SA', first_insured: '2026-12-20' },
      { housing: '2000', employments: [{ hireDate: '2026-12-20', terminationDate: null }] },
    ),
  ).toMatchObject({
    SALARY: '3096.77',
    HOUSING: '774.19',
    GOSI_PENSION: '387.10',
    GOSI_SANED: '29.03',
    EMPLOYER_HAZARDS: '77.42',
    net: '3454.83',
  });
});

test('a non-Saudi with overtime, and a loan capped at a tenth', () => {
  const time = [worked('2026-12-07', 10, { wageType: 'OVERTIME' })];
  expect(
    pay(
      4800,
      { nationality: 'IN' },
      { housing: '1200', transport: '500', time, recurring: [item('LOAN', '800')] },
    ),
  ).toMatchObject({
    OVERTIME: '370.83',
    EMPLOYER_HAZARDS: '120.00',
    LOAN: '650.00',
    'ARREARS:LOAN': '150.00',
    net: '6220.83',
  });
});

test('deductions stop at half the wage', () => {
  const garnishments = [
    {
      wageType: 'COURT_DEBT',
      caseNumber: 'C',
      amount: '1500',
      facts: {},
      status: 'active',
      servedOn: '2026-01-01',
    },
  ];
  expect(
    pay(4000, old, {
      housing: '1000',
      garnishments,
      recurring: [item('LOAN', '800'), item('OTHER_DEDUCTION', '600', { consent: true })],
    }),
  ).toMatchObject({
    COURT_DEBT: '1250.00',
    LOAN: '500.00',
    OTHER_DEDUCTION: '262.50',
    net: '2500.00',
  });
});

test.each([
  ['contract-end', '60049.32'],
  ['resignation', '40032.88'],
])('seven and a half years, ended by %s, give %s', (terminationReason, award) => {
  expect(
    pay(12_000, old, {
      employments: [{ hireDate: '2019-07-01', terminationDate: '2026-12-31', terminationReason }],
    }).END_OF_SERVICE,
  ).toBe(award);
});

test('missing GOSI data is never taken for zero', () => {
  expect(() => pay(5000, {})).toThrow(/nationality is missing/);
  expect(() => pay(5000, { nationality: 'KW' })).toThrow(/own country/);
});
