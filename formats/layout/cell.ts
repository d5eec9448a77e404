import { Decimal } from 'decimal.js';
import iconv from 'iconv-lite';
import type { Layout, LayoutField } from './layout.js';
import { alignsRight, isNumeric, nameOf } from './layout.js';

/** A value, a marker that is written as it is, or null for a field that is left out. */
export type Cell = string | { readonly marker: string } | null;

export const Exact = Decimal.clone({ precision: 40, rounding: Decimal.ROUND_HALF_UP });

/** A value that a layout cannot hold. Its text never holds the value. */
export class Misfit extends Error {
  override readonly name = 'Misfit';

  constructor(
    readonly field: string,
    readonly reason: string,
  ) {
    super(`${field} ${reason}`);
  }
}

const isNumber = (text: string) => /^-?\d+(\.\d+)?$/.test(text);

/** The number that the file shows for a value: rounded, and with its sign reversed if the field says so. */
export function numberAsWritten(field: LayoutField, value: string): Decimal {
  if (!isNumber(value)) throw new Misfit(nameOf(field), 'is not a number');
  const number = field.reverseSign ? new Exact(value).negated() : new Exact(value);
  return field.decimals === undefined ? number : number.toDecimalPlaces(field.decimals);
}

export function writeCell(layout: Layout, field: LayoutField, cell: Cell): string {
  if (typeof cell !== 'string' || cell === '')
    return fitted(
      layout,
      { ...field, pad: ' ', cut: false },
      typeof cell === 'string' ? '' : (cell?.marker ?? ''),
    );
  if (isNumeric(field)) return writeNumber(layout, field, cell);
  const text = field.date ? writeDate(field, field.date, cell) : field.upper ? cell.toUpperCase() : cell;
  const isFormula =
    layout.format === 'delimited' &&
    layout.guardFormulas &&
    field.field !== undefined &&
    /^[=+\-@]/.test(text);
  const mayCut = field.cut && !field.date && !isNumber(text);
  return fitted(
    layout,
    field.cut ? { ...field, cut: mayCut } : field,
    isFormula && !isNumber(text) ? `'${text}` : text,
  );
}

function writeDate(field: LayoutField, pattern: string, value: string): string {
  const [, YYYY, MM = '', DD = ''] = /^(\d{4})-(\d\d)-(\d\d)$/.exec(value) ?? [];
  if (!YYYY) throw new Misfit(nameOf(field), 'is not a date');
  return pattern
    .replaceAll('YYYY', YYYY)
    .replaceAll('YY', YYYY.slice(2))
    .replaceAll('MM', MM)
    .replaceAll('DD', DD);
}

function writeNumber(layout: Layout, field: LayoutField, value: string): string {
  const { sign = 'minus', point = '.', width = 0 } = field;
  const number = numberAsWritten(field, value);
  if (number.isZero() && field.blankIfZero) return writeCell(layout, field, '');
  const isNegative = number.lessThan(0);
  if (isNegative && sign === 'none')
    throw new Misfit(nameOf(field), 'is below zero, and has no place for a sign');
  const mark = isNegative ? '-' : sign === 'leading' || sign === 'trailing' ? '+' : '';
  const digits = number
    .abs()
    .toFixed(field.decimals ?? value.split('.')[1]?.length ?? 0)
    .replace('.', point === 'implied' ? '' : point)
    .replace(/^0+(?=\d)/, '')
    .padStart(field.pad === '0' ? width - mark.length : 0, '0');
  return fitted(layout, { ...field, cut: false }, sign === 'trailing' ? digits + mark : mark + digits);
}

function fitted(layout: Layout, field: LayoutField, whole: string): string {
  const isPlain = /^[ -~]*$/.test(whole);
  const fault = isPlain ? undefined : characterFault(layout, whole);
  if (fault) throw new Misfit(nameOf(field), fault);
  const { width, pad = layout.format === 'fixed-width' ? ' ' : '' } = field;
  if (width === undefined) return whole;
  const sizeOf = (text: string) => (isPlain ? text.length : iconv.encode(text, layout.encoding).length);
  let text = whole;
  if (sizeOf(text) > width) {
    if (!field.cut) throw new Misfit(nameOf(field), `needs ${sizeOf(text)} bytes, and has room for ${width}`);
    text = '';
    for (const { segment } of graphemes.segment(whole)) {
      if (sizeOf(text + segment) > width) break;
      text += segment;
    }
  }
  const filling = pad === ' ' && layout.format !== 'fixed-width' ? '' : pad.repeat(width - sizeOf(text));
  return alignsRight(field) ? filling + text : text + filling;
}

const graphemes = new Intl.Segmenter('en');

function characterFault({ format, encoding }: Layout, text: string): string | undefined {
  if (format === 'fixed-width' && /[\r\n\u2028\u2029]/.test(text)) return 'holds a line break';
  if (/[^\P{Cc}\t\r\n]|[\p{Cs}\ufffe\uffff]/u.test(text)) return 'holds a control character';
  const survives = iconv.decode(iconv.encode(text, encoding), encoding, { stripBOM: false }) === text;
  return survives ? undefined : `holds a character that ${encoding} lacks`;
}
