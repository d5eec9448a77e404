import { parseDocument } from 'yaml';
import { grouped } from '../common/words.js';
import states from '../payroll/countries/us/tables/states.json' with { type: 'json' };
import { BenchOffice, report } from './office.js';

export function year(size = 10_000): Promise<void> {
  return BenchOffice.using(async (office) => {
    const { files, settings } = await office.hire(size);
    await carryStateTablesOver(office, settings);
    const seconds = [];
    for (let period = 0; period < 26; period++) {
      if (period > 0) await office.load('time', files.time ?? '');
      seconds.push((await office.pay()).seconds);
    }
    const [first = 0, second = 0] = seconds;
    report(
      `Period 26 against period 1, for ${grouped(size)} people`,
      (seconds.at(-1) ?? 0) / first,
      'times',
      'at most 1.2',
    );
    report('  against period 2, when the workers are warm', (seconds.at(-1) ?? 0) / second, 'times');
    report(
      'Payslips drawn as PDF',
      size / (await office.run('payslip print --process 26 --combined')).seconds,
      '/s',
    );
  });
}

/** The last period is paid in January, past the end of the shipped state tables. */
async function carryStateTablesOver(office: BenchOffice, settings: string): Promise<void> {
  const paths = states
    .filter(({ jurisdiction }) => ['CA', 'IL'].includes(jurisdiction))
    .map((tables) => {
      const path = `${tables.jurisdiction}.json`;
      office.write(
        path,
        JSON.stringify({ ...tables, from: '2027-01-01', to: '2027-12-31', standing: 'draft' }),
      );
      return path;
    });
  const document = parseDocument(settings);
  document.setIn(['companies', 'acme', 'taxTables'], paths);
  office.write('payloom.yaml', String(document));
  await office.run('apply');
}
