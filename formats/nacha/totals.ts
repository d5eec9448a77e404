import { isDebit } from './records.js';

/** What a batch's or a file's control record must say. */
export class ControlTotals {
  records = 0;
  entryHash = 0;
  debits = 0n;
  credits = 0n;

  addEntry({
    transactionCode,
    routingNumber,
    cents,
  }: {
    transactionCode: string;
    routingNumber: string;
    cents: string | bigint;
  }): void {
    this.records++;
    // The hash keeps its last ten digits.
    this.entryHash = (this.entryHash + Number(routingNumber.slice(0, 8))) % 10_000_000_000;
    this[isDebit(transactionCode) ? 'debits' : 'credits'] += BigInt(cents);
  }
}
