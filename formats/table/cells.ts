/** A number in a workbook. It has no separators to interpret, but may have lost leading zeros or digits. */
export interface NumberCell {
  readonly number: string;
  /** The date that it is as a serial number. */
  readonly date?: string | undefined;
  /** The workbook shows some numbers as percentages, so 0.05 could be 5%. */
  readonly mayBePercent?: true | undefined;
}

export type TableCell = string | NumberCell;

export interface TableRow {
  /** As a spreadsheet numbers it. */
  readonly row: number;
  readonly cells: TableCell[];
}

export const textOf = (cell: TableCell | undefined): string =>
  typeof cell === 'object' ? cell.number : (cell ?? '');

/** How headers and codes are compared. */
export const plain = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

export const tableLimits = {
  fileBytes: 256 * 2 ** 20,
  unpackedBytes: 128 * 2 ** 20,
  columns: 500,
  cellLength: 4000,
};
