import fc from 'fast-check';
import { sql } from 'kysely';
import { expect, inject, onTestFinished, test } from 'vitest';
import { unnest } from '../db/bulk.js';
import { connectDatabase } from '../db/connect.js';

test('rows sent in bulk come back as they were, whatever their text', async () => {
  const db = await connectDatabase(inject('servers').databaseUrl, 1);
  onTestFinished(() => db.destroy());
  const text = fc.oneof(
    fc.string({ unit: 'binary' }).map((one) => one.replaceAll('\0', '')),
    fc.constantFrom('', 'NULL', '{"a",b}', '\\', "'); --"),
  );
  const row = fc.record(
    {
      name: fc.option(text),
      count: fc.option(fc.integer()),
      amount: fc.constantFrom('0.10', '-543.93', '123456789012345678.01', null),
      held: fc.option(fc.boolean()),
      lines: fc.array(text),
    },
    { noNullPrototype: true },
  );
  const columns = { name: 'text', count: 'integer', amount: 'numeric', held: 'boolean', lines: 'json' };
  await fc.assert(
    fc.asyncProperty(fc.array(row), async (rows) => {
      const sent = rows.map((one) => ({ ...one, lines: JSON.stringify(one.lines) }));
      expect((await sql`select * from ${unnest(columns, sent)}`.execute(db)).rows).toEqual(rows);
    }),
    { examples: [[[]]] },
  );
});
