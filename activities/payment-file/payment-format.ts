import type { Expression, SqlBool } from 'kysely';
import type { IsoDate } from '../../payroll/dates.js';
import type { Decimal } from '../../payroll/money.js';
import type { FundingAccount } from '../../payroll/settings/organization.js';
import type { SetContext } from '../../process/program.js';

/** Prepared payments of one method, drawn on one funding account. There is at least one. */
export interface PaymentOrder {
  readonly accountName: string;
  readonly account: FundingAccount;
  /** The day the money arrives. */
  readonly date: IsoDate;
  /** Picks them from the table `payment`. */
  readonly payments: Expression<SqlBool>;
}

/** A payment as a file's own bytes have it. */
export interface FiledPayment {
  /** The payment's trace number or check number. */
  readonly reference: string;
  readonly amount: string;
}

/** A kind of file that issues payments. */
export interface PaymentFormat {
  /** The file's kind. */
  readonly kind: string;
  /** Numbers the payments, marks them issued and stores their file. Gives its ID. */
  issue(context: SetContext, order: PaymentOrder): Promise<number>;
  read(name: string, bytes: AsyncIterable<Buffer>): AsyncIterable<FiledPayment[]>;
}

export interface BankFormat extends PaymentFormat {
  /** Throws a DataFault for a deposit that the file could not carry, so that it holds up nobody else. */
  checkDeposit(account: { readonly routingNumber: string }, amount: Decimal): void;
}
