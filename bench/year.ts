import { parseDocument } from 'yaml';
import { grouped } from '../common/words.js';
import states from '../payroll/countries/us/tables/states.json' with { type: 'json' };
import { BenchOffice, report } from './office.js';
import { leastDisturbed, reportStolen } from './stolen-time.js';

/** Periods 1 and 26 are timed one after the other, each on servers just started, so that neither has warmer workers. */
export function year(size = 10_000): Promise<void> {
  return BenchOffice.using(async (january) => {
    const { files, settings } = await january.hire(size);
    await carryStateTablesOver(january, settings);
    await january.inCopy(async (december) => {
      for (let period = 1; period < 26; period++) {
        await december.pay();
        await december.load('time', files.time ?? '');
      }
      const printed = await december.run('payslip print --process 25 --combined');
      const last = await leastDisturbed(() => december.inCopy((office) => office.pay()));
      const first = await leastDisturbed(() => january.inCopy((office) => office.pay()));
      report(
        `Period 26 against period 1, for ${grouped(size)} people`,
        last.result.seconds / first.result.seconds,
        'times',
        'at most 1.2',
      );
      reportStolen([first, last]);
      report('Payslips drawn as PDF', size / printed.seconds, '/s');
    });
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
