import { Readable } from 'node:stream';
import { parse } from 'csv-parse';

/** Reads back a CSV file that Payloom wrote, a page of rows at a time. */
export async function* csvRows<Column extends string>(
  bytes: AsyncIterable<Buffer>,
): AsyncGenerator<Record<Column, string>[]> {
  let page: Record<Column, string>[] = [];
  for await (const row of Readable.from(bytes).compose(parse({ columns: true }))) {
    if (page.push(row) < 2000) continue;
    yield page;
    page = [];
  }
  yield page;
}
