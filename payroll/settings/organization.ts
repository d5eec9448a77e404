import { z } from 'zod';
import { isAccountNumber, isRoutingNumber } from '../../formats/nacha/routing-number.js';
import { countries } from '../countries/packs.js';
import { isIsoDate } from '../dates.js';
import { frequencies } from '../periods.js';
import { code, isoDate, text, timeOfDay, timeZone } from './values.js';

/** A ledger account, or several by date and payroll area. The last one that applies wins. */
const ledgerAccount = z.union([
  text.transform((account) => [{ account, from: undefined, area: undefined }]),
  z.array(z.strictObject({ account: text, from: isoDate.optional(), area: code.optional() })).min(1),
]);

export const companySchema = z.strictObject({
  name: text,
  country: z.enum(countries),
  taxId: text,
  state: z.string().toUpperCase().optional(),
  fundingAccount: code,
  ledger: z.record(z.string(), ledgerAccount),
});

export const fundingAccountSchema = z.strictObject({
  bankName: text,
  format: z.enum(['nacha']).default('nacha'),
  routingNumber: text.refine(isRoutingNumber, 'must be 9 digits with a right check digit'),
  accountNumber: text.refine(isAccountNumber, 'must be 1 to 17 letters and digits'),
  accountType: z.enum(['checking', 'savings']).default('checking'),
  origin: text
    .refine(
      (origin) => /^[0-9A-Z]{9,10}$/.test(origin),
      'must be the 9 or 10 characters that the bank gave you',
    )
    .optional(),
  companyId: text
    .refine((id) => /^[0-9A-Z]{10}$/.test(id), 'must be the 10 characters that the bank gave you')
    .optional(),
  balanced: z.boolean().default(false),
  lineEnding: z.enum(['lf', 'crlf']).default('lf'),
  leadDays: z.int().min(0).max(10).default(2),
  cutOff: timeOfDay.default('17:00'),
  timeZone,
  firstCheckNumber: z.int().min(1).max(999_999_999).default(1001),
});

export const areaSchema = z
  .strictObject({
    company: code,
    frequency: z.enum(frequencies),
    periodsFrom: isoDate.optional(),
    payDaysAfterEnd: z.int().min(-31).max(62),
    goLive: isoDate,
    fiscalYearStart: z
      .string()
      .refine((day) => isIsoDate(`2001-${day}`), 'must be a month and day such as 07-01')
      .default('01-01'),
    yearBy: z.enum(['start', 'end', 'pay-date']).default('pay-date'),
    paying: z.boolean().default(true),
  })
  .refine((area) => area.periodsFrom !== undefined || !area.frequency.endsWith('weekly'), {
    path: ['periodsFrom'],
    message: 'is missing; give the first day of any one period',
  });

export type Company = z.output<typeof companySchema>;
export type FundingAccount = z.output<typeof fundingAccountSchema>;
export type Area = z.output<typeof areaSchema>;
