import {
  batchControl,
  batchHeader,
  entryDetail,
  fileControl,
  fileHeader,
  filler,
  paymentAddenda,
  shortDate,
  transactionCodes,
} from './records.js';
import { ControlTotals } from './totals.js';

type AccountType = keyof typeof transactionCodes;

export interface AchFile {
  readonly bankName: string;
  readonly routingNumber: string;
  /** The 9 or 10 characters that the bank knows the sender by. */
  readonly origin: string;
  readonly originName: string;
  /** YYYY-MM-DD and HH:MM. */
  readonly created: { readonly date: string; readonly time: string };
  readonly modifier: string;
  readonly lineEnding: 'lf' | 'crlf';
  /** For a balanced file: the account that each batch is drawn on. */
  readonly offset?: { readonly accountNumber: string; readonly accountType: AccountType } | undefined;
}

export interface AchBatch {
  readonly companyName: string;
  readonly companyId: string;
  readonly entryClass: 'PPD' | 'CCD';
  readonly side: 'credit' | 'prenote' | 'debit';
  readonly description: string;
  readonly effectiveDate: string;
  /** A page at a time, by trace number. A balanced batch uses the number after the last as well. */
  readonly entries: AsyncIterable<readonly AchCredit[]> | Iterable<readonly AchCredit[]>;
}

export interface AchCredit {
  readonly routingNumber: string;
  readonly accountNumber: string;
  readonly accountType: AccountType;
  /** With two decimals. */
  readonly amount: string;
  readonly identification: string;
  readonly name: string;
  readonly traceNumber: string;
  readonly addenda?: string | undefined;
}

/** What the entry that balances a batch has in place of an employee's number. No number can hold a star. */
export const offsetMark = '*OFFSET*';

export const largestEntry = '99999999.99';

/** The file's text, in pieces. */
export async function* writeAch(file: AchFile, batches: readonly AchBatch[]): AsyncGenerator<string> {
  let lines = 0;
  const ending = file.lineEnding === 'crlf' ? '\r\n' : '\n';
  const emit = (records: readonly string[]) => {
    lines += records.length;
    return records.map((record) => record + ending).join('');
  };
  const whole = new ControlTotals();
  yield emit([
    fileHeader.write({
      priority: 1,
      destination: ` ${file.routingNumber}`,
      origin: file.origin.padStart(10),
      creationDate: shortDate(file.created.date),
      creationTime: file.created.time.replace(':', ''),
      modifier: file.modifier,
      recordSize: 94,
      blockingFactor: 10,
      formatCode: 1,
      destinationName: file.bankName,
      originName: file.originName,
    }),
  ]);
  for (const [index, batch] of batches.entries())
    for await (const records of batchRecords(file, batch, index + 1, whole)) yield emit(records);
  const blocks = Math.ceil((lines + 1) / 10);
  yield emit([
    fileControl.write({ batches: batches.length, blocks, ...whole }),
    ...Array<string>(blocks * 10 - lines - 1).fill(filler),
  ]);
}

async function* batchRecords(
  { routingNumber, offset }: AchFile,
  batch: AchBatch,
  batchNumber: number,
  whole: ControlTotals,
): AsyncGenerator<string[]> {
  const { entries, companyId, side, ...header } = batch;
  const repeated = {
    serviceClass: offset && side !== 'prenote' ? 200 : side === 'debit' ? 225 : 220,
    companyId,
    originatingBank: routingNumber.slice(0, 8),
    batchNumber,
  };
  const totals = new ControlTotals();
  let lastTrace = '0';
  const entry = (fields: Omit<AchCredit, 'amount'>, kind: AchBatch['side'], cents: bigint) => {
    const values = {
      transactionCode: transactionCodes[fields.accountType][kind],
      cents,
      addendaFollows: fields.addenda ? 1 : 0,
      ...fields,
    };
    totals.addEntry(values);
    whole.addEntry(values);
    lastTrace = fields.traceNumber;
    if (!fields.addenda) return [entryDetail.write(values)];
    for (const counts of [totals, whole]) counts.records++;
    return [
      entryDetail.write(values),
      paymentAddenda.write({
        type: 5,
        text: fields.addenda,
        sequence: 1,
        entrySequence: fields.traceNumber.slice(-7),
      }),
    ];
  };
  yield [
    batchHeader.write({
      ...header,
      ...repeated,
      effectiveDate: shortDate(batch.effectiveDate),
      originatorStatus: 1,
    }),
  ];
  for await (const page of entries)
    yield page.flatMap((one) => entry(one, side, BigInt(one.amount.replace('.', ''))));
  // A total too large for one entry is drawn in several.
  for (let left = totals.credits + totals.debits; offset && left > 0n; left -= largestCents) {
    const traceNumber = String(BigInt(lastTrace) + 1n);
    yield entry(
      {
        accountNumber: offset.accountNumber,
        accountType: offset.accountType,
        routingNumber,
        identification: offsetMark,
        name: batch.companyName,
        traceNumber,
      },
      side === 'debit' ? 'credit' : 'debit',
      left < largestCents ? left : largestCents,
    );
  }
  yield [batchControl.write({ ...repeated, ...totals })];
}

const largestCents = BigInt(largestEntry.replace('.', ''));
