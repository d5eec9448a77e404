import type { FundingAccount } from '../../payroll/settings/organization.js';
import { ach } from './ach.js';
import { checkRegister } from './checks.js';
import type { BankFormat, PaymentFormat } from './payment-format.js';

const bankFormats = { nacha: ach } satisfies Record<FundingAccount['format'], BankFormat>;

export const paymentFormats: readonly PaymentFormat[] = [...Object.values(bankFormats), checkRegister];

export function bankFormatOf({ format }: FundingAccount): BankFormat {
  return bankFormats[format];
}
