import { rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { parseDocument } from 'yaml';
import type { ProcessView } from '../activities/sight/process-view.js';
import { groupBy } from '../common/group-by.js';
import { grouped } from '../common/words.js';
import states from '../payroll/countries/us/tables/states.json' with { type: 'json' };
import { payDirectly } from './direct.js';
import { BenchOffice, report, secondsOf, timed } from './office.js';

/** The regular model from selection to close, on the demo's mix. */
export function oneRun(size = 100_000) {
  return BenchOffice.using(async (office) => {
    await office.hire(size);
    const { view, seconds } = await office.pay();
    report(`The regular model for ${grouped(size)} people`, seconds, 's');
    for (const { id } of view.steps) if (id !== 'review') report(`  ${id}`, secondsOf(view, id), 's');
    report('  the largest worker', office.workerMegabytes(), 'MB', 'under 512');
    const { rowByRow, copy } = await storingOnly(office, size);
    report('  faster than storing its lines row by row', rowByRow / seconds, 'times', 'at least 5');
    report('  slower than a COPY of its lines', seconds / copy, 'times');
    return { seconds, calculate: secondsOf(view, 'calculate') };
  });
}

export async function payRun(size = 100_000): Promise<void> {
  const [small, large] = [await oneRun(size / 10), await oneRun(size)];
  report('Ten times the people take', large.seconds / small.seconds, 'times', 'at most 11');
  await BenchOffice.using(async (office) => {
    await office.hire(size);
    report(
      'With Temporal, against the same programs without',
      large.seconds / (await payDirectly(office)),
      'times',
      'at most 1.15',
    );
  });
  await BenchOffice.using(async (office) => {
    await office.hire(size);
    await office.run('up --processes 1');
    const { json } = await office.run<ProcessView>('process start regular --wait', { exits: 3 });
    report(
      'Calculation with two workers, against one',
      secondsOf(json, 'calculate') / large.calculate,
      'times',
      'at least 1.4',
    );
  });
}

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

/** The seconds that storing the same result lines takes with no calculation. The row-by-row way is timed on a sample. */
async function storingOnly(
  { environment }: BenchOffice,
  size: number,
): Promise<{ rowByRow: number; copy: number }> {
  const client = new pg.Client(environment.databaseUrl);
  await client.connect();
  const sample = Math.min(size, 2000);
  const file = join(tmpdir(), `payloom-bench-${process.pid}.copy`);
  try {
    await client.query(
      'create table lines (result_id bigint, position integer, wage_type text, amount numeric, base numeric, primary key (result_id, position))',
    );
    const source = 'select result_id, position, wage_type, amount, base from result_line';
    const { rows } = await client.query<unknown[]>({
      text: `${source} where result_id in (select id from result order by id limit ${sample})`,
      rowMode: 'array',
    });
    const rowByRow = await timed(async () => {
      for (const lines of groupBy(rows, ([id]) => id).values()) {
        await client.query('begin');
        for (const line of lines) await client.query('insert into lines values ($1, $2, $3, $4, $5)', line);
        await client.query('commit');
      }
    });
    await client.query(`truncate lines; copy (${source}) to ${client.escapeLiteral(file)}`);
    return {
      rowByRow: (rowByRow * size) / sample,
      copy: await timed(() => client.query(`copy lines from ${client.escapeLiteral(file)}`)),
    };
  } finally {
    await client.end();
    rmSync(file, { force: true });
  }
}
