import { rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { groupBy } from '../common/group-by.js';
import { type BenchOffice, timed } from './office.js';

/** The seconds that storing the same result lines takes with no calculation. The row-by-row way is timed on a sample. */
export async function storingOnly(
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
