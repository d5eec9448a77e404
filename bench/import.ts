import { grouped } from '../common/words.js';
import { BenchOffice, report } from './office.js';

const days = ['05', '06', '07', '08', '09', '12', '13', '14', '15', '16'];

/** Ten days of time for each person. */
export async function importTime(size = 100_000): Promise<void> {
  const load = (people: number) =>
    BenchOffice.using(async (office) => {
      const numbers = Array.from({ length: people }, (_, index) => `E${index}`);
      await office.load(
        'employees',
        `employee_number,first_name,last_name,hire_date,payroll_area,pay_type,rate\n${numbers.map((number) => `${number},Ana,Diaz,2024-01-08,biweekly,hourly,20\n`).join('')}`,
      );
      office.write(
        'time.csv',
        `employee_number,date,wage_type,hours\n${days.flatMap((day) => numbers.map((number) => `${number},2026-01-${day},REGULAR,7.5\n`)).join('')}`,
      );
      const { seconds, megabytes } = await office.run('import time time.csv', { shown: true });
      report(`Import of ${grouped(people * 10)} time rows`, seconds, 's');
      report('  its memory', megabytes, 'MB', 'under 512');
      return seconds;
    });
  const [small, large] = [await load(size / 10), await load(size)];
  report('Ten times the rows take', large / small, 'times', 'at most 11');
}
