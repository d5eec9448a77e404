import type { WageType, WageTypes } from '../../wage-types.js';

const earning = { kind: 'earning', debit: 'wages' } as const;
const tax = { kind: 'tax', credit: 'federal-tax-payable' } as const;
const employerTax = {
  kind: 'employer-cost',
  debit: 'employer-taxes',
  credit: 'federal-tax-payable',
} as const;

const catalog: WageType[] = [
  { code: 'SALARY', label: 'Salary', ...earning },
  { code: 'REGULAR', label: 'Regular hours', rateFactor: '1', ...earning },
  { code: 'OVERTIME', label: 'Overtime hours', rateFactor: '1.5', ...earning },
  { code: 'BONUS', label: 'Bonus', supplemental: true, ...earning },
  { code: 'FIT', label: 'Federal income tax', ...tax },
  { code: 'FIT_SUPPLEMENTAL', label: 'Federal income tax, supplemental', ...tax },
  { code: 'SS', label: 'Social Security', ...tax },
  { code: 'MEDICARE', label: 'Medicare', ...tax },
  { code: 'ADDITIONAL_MEDICARE', label: 'Additional Medicare', ...tax },
  { code: 'EMPLOYER_SS', label: 'Social Security, employer', ...employerTax },
  { code: 'EMPLOYER_MEDICARE', label: 'Medicare, employer', ...employerTax },
  { code: 'FUTA', label: 'Federal unemployment tax', ...employerTax, credit: 'futa-payable' },
  { code: 'FUTA_CREDIT_REDUCTION', label: 'FUTA credit reduction', ...employerTax, credit: 'futa-payable' },
];

export const wageTypes: WageTypes = new Map(catalog.map((type) => [type.code, type]));
