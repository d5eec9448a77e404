import { grouped } from '../../common/words.js';
import type { Sheet } from './sheet.js';

export interface PayslipLine {
  label: string;
  quantity?: string | undefined;
  rate?: string | undefined;
  amount?: string | undefined;
  yearToDate?: string | undefined;
}

export interface Payslip {
  id: number;
  title: string;
  employer: { name: string; address: string | undefined };
  employee: { number: string; name: string; address: string | null };
  period: string;
  payDate: string;
  currency: string;
  gross: string;
  net: string;
  sections: { heading: string; lines: PayslipLine[]; amount: string; yearToDate: string }[];
  payments: { how: string; amount: string }[];
}

const [left, right, bottom] = [50, 562, 730];

export function drawPayslip(sheet: Sheet, slip: Payslip): void {
  let y = startPage(sheet, slip);
  const room = (height: number) => {
    if (y + height > bottom) y = startPage(sheet, slip);
  };
  const row = (cells: (string | undefined)[], style = {}) => {
    room(14);
    sheet.text(cells[0], left + 6, y, { ...style, width: 245 });
    for (const [index, x] of [345, 400, 478, right - 6].entries())
      sheet.text(cells[index + 1], x, y, { ...style, right: true, width: 72 });
    y += 14;
  };
  const figure = (amount: string | undefined) => amount && grouped(amount);

  for (const { heading, lines, amount, yearToDate } of slip.sections) {
    room(50);
    const hasHours = lines.some((line) => line.quantity);
    sheet.band(left, right, y - 11, 16);
    row([heading, hasHours ? 'Hours' : '', hasHours ? 'Rate' : '', 'This pay', 'Year to date'], {
      bold: true,
      size: 8.5,
    });
    y += 3;
    for (const line of lines)
      row([line.label, line.quantity, line.rate, figure(line.amount), figure(line.yearToDate)]);
    sheet.rule(left, right, y - 9);
    y += 3;
    row(['Total', '', '', figure(amount), figure(yearToDate)], { bold: true });
    y += 12;
  }
  if (slip.payments.length === 0) return;
  room(40);
  sheet.band(left, right, y - 11, 16);
  row(['How you are paid'], { bold: true, size: 8.5 });
  y += 3;
  for (const { how, amount } of slip.payments) row([how, '', '', figure(amount)]);
}

function startPage(
  sheet: Sheet,
  { id, title, employer, employee, period, payDate, currency, gross, net }: Payslip,
): number {
  sheet.addPage();
  sheet.text(employer.name, left, 62, { size: 15, bold: true, width: 330 });
  sheet.text(employer.address, left, 77, { gray: true, width: 330 });
  sheet.text(title, right, 62, { size: 15, right: true });
  sheet.rule(left, right, 90);
  sheet.text(employee.name, left, 114, { size: 12, bold: true, width: 270 });
  sheet.text(`Employee ${employee.number}`, left, 129, { width: 270 });
  sheet.text(employee.address, left, 143, { gray: true, width: 270 });
  const heads = [
    ['Period', period],
    ['Pay date', payDate],
    ['Gross pay', grouped(gross)],
  ];
  for (const [index, [label, value]] of heads.entries()) {
    sheet.text(label, 345, 114 + index * 14.5, { gray: true });
    sheet.text(value, right - 6, 114 + index * 14.5, { right: true });
  }
  sheet.band(339, right, 152, 26);
  sheet.text('Net pay', 345, 169, { size: 11, bold: true });
  sheet.text(`${currency} ${grouped(net)}`, right - 6, 169, {
    size: 12,
    bold: true,
    right: true,
    width: 150,
  });
  sheet.text(`Payslip ${id}. Amounts are in ${currency}.`, left, 756, { size: 7.5, gray: true });
  return 212;
}
