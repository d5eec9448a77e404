import { DataFault } from './data-fault.js';
import type { IsoDate } from './dates.js';
import { type Decimal, sum, zero } from './money.js';
import type { Company } from './settings/organization.js';
import type { Line, WageTypes } from './wage-types.js';

/** Debits are positive, credits negative. Only expenses have a cost center. */
export interface Entry {
  readonly account: string;
  readonly costCenter: string;
  readonly wageType: string;
  readonly amount: Decimal;
}

/** The ledger account of a symbolic one. */
export type Ledger = ReadonlyMap<string, string>;

export const netPay = { wageType: 'NET', account: 'net-pay-payable' };

/** A company's mapping as it holds for an area on a date. */
export function ledgerOn({ ledger }: Company, area: string, date: IsoDate): Ledger {
  return new Map(
    Object.entries(ledger).flatMap(([symbolic, choices]) => {
      const choice = choices.findLast((one) => (one.area ?? area) === area && (one.from ?? date) <= date);
      return choice ? [[symbolic, choice.account]] : [];
    }),
  );
}

/** The symbolic accounts that a result could need and the ledger lacks. */
export function unmappedAccounts(wageTypes: WageTypes, ledger: Ledger): string[] {
  const needed = [
    netPay.account,
    ...[...wageTypes.values()].flatMap(({ debit, credit }) => [debit ?? [], credit ?? []].flat()),
  ];
  return [...new Set(needed)].filter((symbolic) => !ledger.has(symbolic));
}

/** One result's entries. They sum to zero, or it throws a DataFault. A cost with no cost center goes to the last one. */
export function entriesOf(
  lines: readonly Line[],
  net: Decimal,
  wageTypes: WageTypes,
  ledger: Ledger,
): Entry[] {
  const home = lines.findLast((line) => line.costCenter)?.costCenter ?? '';
  const entries: Entry[] = [];
  const post = (symbolic: string, costCenter: string, wageType: string, amount: Decimal) => {
    if (amount.isZero()) return;
    const account = ledger.get(symbolic);
    if (account === undefined)
      throw new DataFault(
        'NO_LEDGER_ACCOUNT',
        `${wageType} posts to ${symbolic}, which has no ledger account.`,
        'Add it under ledger in payloom.yaml, and run: payloom apply',
      );
    entries.push({ account, costCenter, wageType, amount });
  };
  for (const { wageType, amount, costCenter } of lines) {
    const { debit, credit } = wageTypes.get(wageType) ?? {};
    if (debit) post(debit, costCenter ?? home, wageType, amount);
    if (credit) post(credit, '', wageType, amount.negated());
  }
  post(netPay.account, '', netPay.wageType, net.negated());
  const difference = sum(entries.map(({ amount }) => amount));
  if (difference.isZero()) return entries;
  throw new DataFault(
    'UNBALANCED',
    `Debits and credits differ by ${difference.toFixed(2)}.`,
    'Give each wage type of this result its accounts.',
  );
}

/** A document's lines while its entries are added up. */
export class DocumentLines {
  readonly #lines = new Map<string, { account: string; costCenter: string; amount: Decimal }>();

  add(account: string, costCenter: string, amount: Decimal): void {
    const key = `${account}\0${costCenter}`;
    this.#lines.set(key, {
      account,
      costCenter,
      amount: (this.#lines.get(key)?.amount ?? zero).plus(amount),
    });
  }

  /** By account and cost center, without those that came to zero. */
  list(): { account: string; costCenter: string; amount: Decimal }[] {
    return [...this.#lines]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([, line]) => line)
      .filter(({ amount }) => !amount.isZero());
  }
}
