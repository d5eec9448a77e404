import { stringify } from 'csv-stringify/sync';

/** CSV lines. Text that a spreadsheet would run as a formula gets a leading apostrophe; numbers do not. */
export function csvLines(rows: readonly (readonly (string | number | null)[])[], delimiter = ','): string {
  return stringify(rows as unknown[], {
    delimiter,
    quoted_match: /[\r\n]/,
    cast: {
      string: (cell) => (/^[=+\-@\t\r]/.test(cell) && !/^-\d+(\.\d+)?$/.test(cell) ? `'${cell}` : cell),
    },
  });
}
