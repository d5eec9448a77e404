import { z } from 'zod';
import type { Fault } from '../yaml-file.js';

export const runValueNames = [
  'interface',
  'area',
  'period',
  'period_start',
  'period_end',
  'pay_date',
  'number',
  'extract_date',
  'extract_time',
  'environment',
] as const;
export type RunValues = Readonly<Record<(typeof runValueNames)[number], string>>;

const countNames = ['employees', 'details', 'lines', 'hires', 'leavers'] as const;

/** It serves as an XML element and a JSON key. */
export const plainName = z
  .string()
  .regex(/^[A-Za-z][\w-]{0,39}$/, 'must be letters, digits, - and _, starting with a letter');

export const anyText = z.union([z.string(), z.number()], 'must be text').transform(String);

const oneCharacter = anyText.refine((text) => /^[\t -~]$/.test(text), 'must be one ASCII character');

const fieldSchema = z.strictObject({
  field: z.string().optional(),
  constant: anyText.optional(),
  run: z.enum(runValueNames).optional(),
  count: z.enum(countNames).optional(),
  total: z.string().optional(),
  name: plainName.optional(),
  width: z.int().min(1).max(2000).optional(),
  align: z.enum(['left', 'right']).optional(),
  pad: oneCharacter.optional(),
  upper: z.boolean().optional(),
  cut: z.boolean().optional(),
  date: z
    .string()
    .regex(/^(YYYY|YY|MM|DD|[-/. ])+$/, 'must be a pattern such as YYYYMMDD or DD.MM.YY')
    .optional(),
  decimals: z.int().min(0).max(8).optional(),
  point: z.enum(['.', ',', 'implied']).optional(),
  sign: z.enum(['minus', 'leading', 'trailing', 'none']).optional(),
  reverseSign: z.boolean().optional(),
  blankIfZero: z.boolean().optional(),
});
export type LayoutField = z.output<typeof fieldSchema>;

const recordSchema = z
  .array(z.preprocess((field) => (typeof field === 'string' ? { field } : field), fieldSchema))
  .min(1);
export type LayoutRecord = readonly LayoutField[];

/** How a file looks. The same description serves to write one and to read one. */
export const layoutSchema = z.strictObject({
  format: z.enum(['fixed-width', 'delimited', 'xml', 'json']),
  fileName: z.string(),
  encoding: z.enum(['utf-8', 'windows-1252', 'windows-1256']).default('utf-8'),
  lineEnding: z.enum(['lf', 'crlf']).default('lf'),
  separator: oneCharacter.default(','),
  quote: oneCharacter.default('"'),
  columnNames: z.boolean().default(false),
  guardFormulas: z.boolean().default(true),
  writeEmpty: z.boolean().default(false),
  header: recordSchema.optional(),
  employee: recordSchema.optional(),
  rows: z.record(plainName, recordSchema),
  trailer: recordSchema.optional(),
});
export type Layout = z.output<typeof layoutSchema>;

export const isNested = ({ format }: Layout) => format === 'xml' || format === 'json';

export function nameOf({ name, field, run, count, total }: LayoutField): string {
  return name ?? field ?? run ?? count ?? (total ? `total_${total.replace('.', '_')}` : 'type');
}

export function isNumeric(field: LayoutField): boolean {
  const { count, total, decimals, point, sign, reverseSign, blankIfZero } = field;
  return [count, total, decimals, point, sign, reverseSign, blankIfZero].some((one) => one !== undefined);
}

export function alignsRight(field: LayoutField): boolean {
  return field.align ? field.align === 'right' : field.pad === '0' || isNumeric(field);
}

/** Every record of a layout, under its name. */
export function recordsOf({ header, employee, rows, trailer }: Layout): [string, LayoutRecord][] {
  return Object.entries({ header, employee, ...rows, trailer }).flatMap(([name, record]) =>
    record ? [[name, record]] : [],
  );
}

/** `known` gives the data fields that a record may show. */
export function layoutFaults(layout: Layout, known: (record: string) => readonly string[]): Fault[] {
  const faults = recordsOf(layout).flatMap(([record, fields]) =>
    fields.flatMap((field, index) => {
      const path = Object.hasOwn(layout.rows, record) ? ['rows', record, index] : [record, index];
      const isRepeated = isNested(layout) && fields.slice(0, index).map(nameOf).includes(nameOf(field));
      const message = isRepeated
        ? `${nameOf(field)} is there twice; give one a name`
        : fieldFault(layout, record, field, known(record));
      return message ? { path, message } : [];
    }),
  );
  if (isNested(layout) && layout.employee?.some((field) => nameOf(field) === 'rows'))
    faults.push({ path: ['employee'], message: 'the name rows is taken; choose another' });
  if (layout.separator === layout.quote)
    faults.push({ path: ['quote'], message: 'must differ from the separator' });
  return faults;
}

function fieldFault(layout: Layout, record: string, one: LayoutField, known: readonly string[]) {
  const { field, constant, run, count, total, width, point, decimals } = one;
  if ([field, constant, run, count, total].filter((source) => source !== undefined).length !== 1)
    return 'needs exactly one of field, constant, run, count and total';
  if (field !== undefined && !known.includes(field))
    return `${field} is not a field here; use one of: ${known.join(', ') || 'constant, run, count, total'}`;
  if (layout.format === 'fixed-width' && width === undefined && !constant) return 'needs a width';
  if (point === 'implied' && decimals === undefined) return 'needs decimals, for its implied point';
  if ((count ?? total) !== undefined && record !== 'header' && record !== 'trailer')
    return 'counts and totals belong in the header or the trailer';
  const [from, name] = total?.split('.') ?? [];
  const totaled = recordsOf(layout).find(([other]) => other === from)?.[1];
  if (total !== undefined && !totaled?.some((other) => nameOf(other) === name && isNumeric(other)))
    return `${total} must name a record and one of its fields with decimals, as in pay.amount`;
  return undefined;
}
