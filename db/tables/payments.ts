import type { Generated } from 'kysely';
import type { Json } from './columns.js';

export interface PaymentTables {
  prepayment: { resultId: number; processId: number; amount: string; overpaid: string };
  bankFile: {
    fileId: number;
    fundingAccount: string;
    origin: string;
    createdOn: string;
    modifier: string;
    effectiveDate: string;
  };
  payment: {
    id: Generated<number>;
    resultId: number;
    part: number;
    employeeId: number;
    periodId: number;
    processId: number;
    company: string;
    fundingAccount: string;
    payDate: string;
    amount: string;
    method: 'deposit' | 'check';
    payee: string;
    routingNumber: string | null;
    accountSealed: string | null;
    accountLastFour: string | null;
    accountType: 'checking' | 'savings' | null;
    status: Generated<'prepared' | 'issued' | 'cancelled'>;
    fileId: number | null;
    traceNumber: string | null;
    checkNumber: number | null;
  };
  counter: { name: string; last: number };
  document: {
    id: Generated<number>;
    processId: number;
    company: string;
    postingDate: string;
    fileId: number | null;
    discarded: Generated<boolean>;
  };
  /** Debits are positive, credits negative. */
  documentLine: { documentId: number; account: string; costCenter: string; amount: string };
  posting: {
    resultId: number;
    documentId: number;
    entries: Json<[account: string, costCenter: string, wageType: string, amount: string][]>;
    negatedIn: number | null;
  };
}
