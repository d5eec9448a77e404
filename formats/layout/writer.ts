import { stringify } from 'csv-stringify/sync';
import { encodeText } from '../encoding.js';
import type { Cell } from './cell.js';
import { Misfit, numberAsWritten, writeCell } from './cell.js';
import type { Layout, LayoutRecord, RunValues } from './layout.js';
import { nameOf } from './layout.js';
import { namedRecords, Tally } from './tally.js';

type Cells = Readonly<Record<string, Cell | undefined>>;

/** One employee's part of a file. Each row may also show the employee's own cells. */
export interface Entry {
  readonly cells: Cells & { readonly event?: string };
  readonly rows: readonly { readonly record: string; readonly cells: Cells }[];
}

/** A record's fields by name, and whether each is left out. */
type Written = { name: string; text: string; isOmitted: boolean }[];

interface Dialect {
  readonly start: string[];
  readonly between: string[];
  edge(name: 'header' | 'trailer', fields: Written): string;
  entry(own: Written | undefined, rows: [string, Written][], isFirst: boolean): string[];
  end(trailer: string[]): string[];
}

/** Writes a file a page at a time. `pages` is called twice if the header has counts or totals. */
export async function* writeLayout(
  layout: Layout,
  run: RunValues,
  pages: () => AsyncIterable<readonly Entry[]> | Iterable<readonly Entry[]>,
): AsyncGenerator<Buffer> {
  const dialect = dialectOf(layout);
  const ending = layout.lineEnding === 'crlf' ? '\r\n' : '\n';
  const bytes = (lines: string[]) => encodeText(lines.map((line) => line + ending).join(''), layout.encoding);
  const edge = (name: 'header' | 'trailer', tally: Tally) => {
    const record = layout[name];
    return record ? [dialect.edge(name, writeRecord(layout, record, run, {}, tally))] : [];
  };
  const ahead = new Tally(layout);
  if (layout.header?.some(({ count, total }) => count ?? total))
    for await (const page of pages()) for (const entry of page) count(layout, ahead, entry);
  yield bytes([...dialect.start, ...edge('header', ahead), ...dialect.between]);

  const tally = new Tally(layout);
  let written = 0;
  for await (const page of pages()) {
    for (const entry of page) count(layout, tally, entry);
    yield bytes(page.flatMap((entry) => dialect.entry(...writeEntry(layout, run, entry), written++ === 0)));
  }
  yield bytes(dialect.end(edge('trailer', tally)));
}

/** Throws a Misfit, which names record and field, for a value that the layout cannot hold. */
export function writeEntry(
  layout: Layout,
  run: RunValues,
  { cells, rows }: Entry,
): [Written | undefined, [string, Written][]] {
  const write = (name: string, record: LayoutRecord, given: Cells) => {
    try {
      return writeRecord(layout, record, run, given);
    } catch (error) {
      throw error instanceof Misfit ? new Misfit(`${name}.${error.field}`, error.reason) : error;
    }
  };
  return [
    layout.employee && write('employee', layout.employee, cells),
    rows.map((row) => [
      row.record,
      write(row.record, layout.rows[row.record] ?? [], { ...cells, ...row.cells }),
    ]),
  ];
}

function writeRecord(
  layout: Layout,
  record: LayoutRecord,
  run: RunValues,
  cells: Cells,
  tally?: Tally,
): Written {
  return record.map((field) => {
    const cell = field.field
      ? (cells[field.field] ?? null)
      : (field.constant ?? (field.run ? run[field.run] : tally?.figureOf(field)) ?? '');
    return { name: nameOf(field), text: writeCell(layout, field, cell), isOmitted: cell === null };
  });
}

function count(layout: Layout, tally: Tally, { cells: own, rows }: Entry): void {
  const addNumbers = (name: string, record: LayoutRecord = [], cells: Cells) => {
    for (const field of record) {
      const cell = field.field ? cells[field.field] : field.constant;
      if (typeof cell === 'string' && cell !== '')
        tally.addNumber(name, field, () => numberAsWritten(field, cell));
    }
  };
  tally.addEmployee(own.event);
  addNumbers('employee', layout.employee, own);
  for (const { record, cells } of rows) {
    tally.addRow();
    addNumbers(record, layout.rows[record], cells);
  }
}

function dialectOf(layout: Layout): Dialect {
  if (layout.format === 'xml') return xml(layout);
  if (layout.format === 'json') return json;
  const { separator: delimiter, quote } = layout;
  const options = { delimiter, quote, escape: quote, eof: false, quoted_match: /[\r\n]/ };
  const line = (texts: string[]) =>
    layout.format === 'delimited' ? stringify([texts], options) : texts.join('');
  const lineOf = (fields: Written) => line(fields.map(({ text }) => text));
  return {
    start: [],
    between: namedRecords(layout).map((record) => line(record.map(nameOf))),
    edge: (_, fields) => lineOf(fields),
    entry: (own, rows) => [...(own ? [own] : []), ...rows.map(([, fields]) => fields)].map(lineOf),
    end: (trailer) => trailer,
  };
}

const present = (fields: Written = []) => fields.filter(({ isOmitted }) => !isOmitted);

function xml({ encoding }: Layout): Dialect {
  const escaped = (text: string) =>
    text.replace(/[&<>\r\n]/g, (character) => `&#${character.charCodeAt(0)};`);
  const elements = (fields: Written | undefined) =>
    present(fields)
      .map(({ name, text }) => `<${name}>${escaped(text)}</${name}>`)
      .join('');
  const element = (name: string, fields: Written) => `<${name}>${elements(fields)}</${name}>`;
  return {
    start: [`<?xml version="1.0" encoding="${encoding}"?>`, '<payroll>'],
    between: [],
    edge: element,
    entry: (own, rows) => [
      `<employee>${elements(own)}<rows>`,
      ...rows.map(([record, fields]) => `  ${element(record, fields)}`),
      '</rows></employee>',
    ],
    end: (trailer) => [...trailer, '</payroll>'],
  };
}

const objectOf = (fields: Written | undefined) =>
  Object.fromEntries(present(fields).map(({ name, text }) => [name, text]));

const json: Dialect = {
  start: ['{'],
  between: ['"employees": ['],
  edge: (name, fields) => `"${name}": ${JSON.stringify(objectOf(fields))}${name === 'header' ? ',' : ''}`,
  entry: (own, rows, isFirst) => [
    (isFirst ? ' ' : ',') +
      JSON.stringify({
        ...objectOf(own),
        rows: rows.map(([record, fields]) => ({ [record]: objectOf(fields) })),
      }),
  ],
  end: (trailer) => [trailer.length > 0 ? '],' : ']', ...trailer, '}'],
};
