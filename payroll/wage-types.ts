import type { Decimal } from './money.js';

export interface WageType {
  readonly code: string;
  readonly label: string;
  readonly kind: 'earning' | 'tax' | 'employer-cost';
  /** For a type entered as hours: the multiple of the hourly rate that it pays. */
  readonly rateFactor?: string;
  readonly supplemental?: boolean;
  /** Symbolic accounts. A company maps each to its ledger. */
  readonly debit?: string;
  readonly credit?: string;
}

/** One line of a result. */
export interface Line {
  readonly wageType: string;
  readonly amount: Decimal;
  readonly quantity?: Decimal;
  readonly rate?: Decimal;
  /** For a tax: the wages that it was charged on. */
  readonly base?: Decimal;
  readonly costCenter?: string | null;
}

export type WageTypes = ReadonlyMap<string, WageType>;
