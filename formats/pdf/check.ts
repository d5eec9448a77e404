import { ToWords } from 'to-words';
import { grouped } from '../../common/words.js';
import type { Sheet } from './sheet.js';

export interface Check {
  number: number;
  date: string;
  payer: { name: string; address: string | undefined };
  bankName: string;
  payee: string;
  employeeNumber: string;
  amount: string;
  currency: string;
}

const words = new ToWords({ localeCode: 'en-US' });

export function amountInWords(amount: string): string {
  const [whole = '0', cents = '00'] = amount.split('.');
  return `${words.convert(BigInt(whole))} and ${cents}/100`;
}

/** For stock with the check in the top 3.5 inches and the magnetic line already on it. */
export function drawCheck(sheet: Sheet, check: Check): void {
  const { number, date, payer, bankName, payee, employeeNumber, amount, currency } = check;
  sheet.addPage();
  sheet.text(payer.name, 40, 42, { size: 12, bold: true, width: 250 });
  sheet.text(payer.address, 40, 56, { gray: true, width: 250 });
  sheet.text(bankName, 310, 42, { width: 160 });
  sheet.text(String(number), 572, 42, { size: 12, bold: true, right: true });
  sheet.text(`Date  ${date}`, 572, 72, { size: 10, right: true });
  sheet.text('Pay to the order of', 40, 110, { size: 8, gray: true });
  sheet.text(payee, 125, 110, { size: 12, width: 290 });
  sheet.rule(122, 420, 114);
  sheet.band(432, 572, 94, 23);
  sheet.text(`${currency} **${grouped(amount)}`, 567, 110, { size: 12, bold: true, right: true, width: 130 });
  sheet.text(`${amountInWords(amount)} ***`, 40, 142, { size: 10, width: 495 });
  sheet.text(currency, 572, 142, { size: 8, gray: true, right: true });
  sheet.rule(40, 540, 146);
  sheet.text(`Payroll, employee ${employeeNumber}`, 40, 186, { width: 280 });
  sheet.rule(360, 572, 186);
  sheet.text('Authorized signature', 572, 197, { size: 7, gray: true, right: true });

  sheet.text('Keep this part for your records', 40, 290, { bold: true });
  const stub = {
    Employer: payer.name,
    Employee: payee,
    Number: employeeNumber,
    Check: String(number),
    Date: date,
    Amount: `${currency} ${grouped(amount)}`,
  };
  for (const [index, [label, value]] of Object.entries(stub).entries()) {
    sheet.text(label, 40, 312 + index * 15, { gray: true });
    sheet.text(value, 110, 312 + index * 15, { width: 440 });
  }
}
