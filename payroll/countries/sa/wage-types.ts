import type { WageType } from '../../wage-types.js';

const entered: WageType['entry'] = ['recurring', 'one-time'];
const employee = { kind: 'tax', credit: 'gosi-payable', payee: 'gosi', ofPeriod: true } as const;
const employer = { ...employee, kind: 'employer-cost', debit: 'employer-gosi' } as const;
const loan = { kind: 'deduction', treatment: 'loan', priority: 20, credit: 'employee-receivable' } as const;

export const wageTypes: readonly WageType[] = [
  { code: 'SALARY', label: 'Basic pay', kind: 'earning', feeds: ['benefit-pay'] },
  {
    code: 'HOUSING',
    label: 'Housing allowance',
    kind: 'earning',
    entry: entered,
    feeds: ['wage', 'housing'],
  },
  { code: 'TRANSPORT', label: 'Transport allowance', kind: 'earning', entry: entered, feeds: ['wage'] },
  { code: 'ALLOWANCE', label: 'Allowance', kind: 'earning', entry: entered, feeds: ['wage'] },
  { code: 'COMMISSION', label: 'Commission', kind: 'earning', entry: entered, feeds: ['commission'] },

  {
    code: 'OVERTIME',
    label: 'Overtime hours',
    kind: 'earning',
    entry: ['time'],
    hours: 'worked',
    treatment: 'overtime',
  },
  {
    code: 'HOLIDAY_WORK',
    label: 'Hours on a holiday',
    kind: 'earning',
    entry: ['time'],
    hours: 'worked',
    treatment: 'overtime',
  },
  {
    code: 'UNPAID_LEAVE',
    label: 'Unpaid leave',
    kind: 'earning',
    entry: ['time'],
    hours: 'unpaid-absence',
    docksPartDays: true,
  },
  { code: 'END_OF_SERVICE', label: 'End-of-service award', kind: 'earning', debit: 'end-of-service' },
  { code: 'GOSI_PENSION', label: 'GOSI pension', ...employee },
  { code: 'GOSI_SANED', label: 'GOSI unemployment', ...employee },
  { code: 'ALIMONY', label: 'Alimony', kind: 'garnishment' },
  { code: 'COURT_DEBT', label: 'Court debt', kind: 'garnishment' },
  { code: 'LOAN', label: 'Loan installment', entry: entered, ...loan },
  { code: 'CLAIM_RECOVERY', label: 'Repayment', ...loan },
  { code: 'FINE', label: 'Fine or damages', kind: 'deduction', entry: entered, priority: 30 },
  { code: 'SAVINGS_FUND', label: 'Savings fund', kind: 'deduction', entry: entered },
  { code: 'HOUSING_INSTALLMENT', label: 'Employer housing', kind: 'deduction', entry: entered },
  {
    code: 'OTHER_DEDUCTION',
    label: 'Other deduction',
    kind: 'deduction',
    entry: entered,
    needsConsent: true,
  },
  { code: 'EMPLOYER_PENSION', label: 'GOSI pension, employer', ...employer },
  { code: 'EMPLOYER_SANED', label: 'GOSI unemployment, employer', ...employer },
  { code: 'EMPLOYER_HAZARDS', label: 'GOSI occupational hazards', ...employer },
];
