import fc from 'fast-check';
import iconv from 'iconv-lite';
import writeXlsx from 'write-excel-file/node';

export const isDate = (cell) => /^\d{4}-\d\d-\d\d$/.test(cell);
const isFigure = (cell) => /^-?\d+\.\d\d$/.test(cell);

const dateForms = {
  iso: (cell) => cell,
  compact: (cell) => cell.replaceAll('-', ''),
  'day-first': (cell) => cell.split('-').reverse().join('.'),
  'month-first': (cell) => `${Number(cell.slice(5, 7))}/${Number(cell.slice(8))}/${cell.slice(0, 4)}`,
  words: (cell) => new Date(cell).toLocaleDateString('en-US', { dateStyle: 'long', timeZone: 'UTC' }),
};
const thousands = (cell, mark) => cell.replace(/\d(?=(\d{3})+[.,]\d\d$)/g, `$&${mark}`);
const figureForms = {
  plain: (cell) => cell,
  american: (cell) => thousands(cell, ',').replace(/^-(.*)/, '($1)'),
  european: (cell) => thousands(cell.replace('.', ','), '.').replace(/^-(.*)/, '$1-'),
};

export const dialects = fc.record({
  delimiter: fc.constantFrom(',', ';', '\t', '|'),
  lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
  encoding: fc.constantFrom('utf-8', 'utf-16le', 'utf-16be', 'windows-1252'),
  dates: fc.constantFrom(...Object.keys(dateForms)),
  figures: fc.constantFrom(...Object.keys(figureForms)),
  ...Object.fromEntries(
    ['bom', 'quoteAll', 'title', 'shouting', 'gaps', 'finalLineEnd'].map((flag) => [flag, fc.boolean()]),
  ),
});

export function asText(
  [headings, ...rows],
  {
    delimiter = ',',
    lineEnd = '\n',
    encoding = 'utf-8',
    dates = 'iso',
    figures = 'plain',
    bom,
    quoteAll,
    title,
    shouting,
    gaps,
    finalLineEnd,
  },
) {
  const shape = (cell) =>
    isDate(cell) ? dateForms[dates](cell) : isFigure(cell) ? figureForms[figures](cell) : cell;
  const line = (cells) =>
    cells
      .map((cell) =>
        quoteAll || /["\r\n]/.test(cell) || cell.includes(delimiter)
          ? `"${cell.replaceAll('"', '""')}"`
          : cell,
      )
      .join(delimiter);
  const lines = [
    ...(title ? ['Payroll export', ''] : []),
    line(shouting ? headings.map((heading) => ` ${heading.toUpperCase().replaceAll('_', ' ')} `) : headings),
    ...rows.flatMap((row) => [line(row.map(shape)), ...(gaps ? [delimiter.repeat(row.length - 1)] : [])]),
  ];
  return iconv.encode(lines.join(lineEnd) + (finalLineEnd ? lineEnd : ''), encoding, { addBOM: bom });
}

export function asWorkbook(rows, sheet = 'Sheet1') {
  const cell = (value) =>
    value === ''
      ? null
      : isDate(value)
        ? { value: new Date(value), format: 'mm/dd/yyyy' }
        : { value: isFigure(value) ? Number(value) : value };
  return writeXlsx([[{ value: 'Payroll export' }], ...rows.map((row) => row.map(cell))], {
    sheet,
  }).toBuffer();
}

export function asFixedWidth([headings, ...rows]) {
  return {
    bytes: rows
      .map((row) =>
        row
          .map((cell) => cell.padEnd(24))
          .join('')
          .trimEnd(),
      )
      .join('\r\n'),
    profile: JSON.stringify({
      columns: Object.fromEntries(
        headings.map((heading, index) => [heading, { start: index * 24 + 1, length: 24 }]),
      ),
    }),
  };
}
