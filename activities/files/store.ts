import { createHash } from 'node:crypto';
import { basename, join, parse } from 'node:path';
import { sql } from 'kysely';
import { Refusal } from '../../common/refusal.js';
import { isAnyOf } from '../../db/bulk.js';
import type { Database, Vault } from '../../db/schema.js';
import type { FileContent, StepContext } from '../../process/program.js';

const chunkSize = 1 << 20;

export function processFolder(output: string, processId: number): string {
  return join(output, `process-${processId}`);
}

/** Stores a file's bytes, sealed, a megabyte at a time. Its ID goes into its name, so no two files share one. */
export async function storeFile(
  { db, vault, settings, process, stepId }: StepContext,
  kind: string,
  name: string,
  source: FileContent | ((fileId: number) => FileContent),
): Promise<number> {
  const { id } = await db
    .insertInto('file')
    .values({ processId: process.id, stepId, kind, path: '' })
    .returning('id')
    .executeTakeFirstOrThrow();
  const content = typeof source === 'function' ? source(id) : source;
  const hash = createHash('sha256');
  let held: Uint8Array[] = [];
  let [size, stored, position] = [0, 0, 0];
  const flush = async () => {
    await db
      .insertInto('fileChunk')
      .values({ fileId: id, position: position++, sealed: vault.sealBytes(Buffer.concat(held)) })
      .execute();
    [held, stored] = [[], size];
  };
  for await (const piece of typeof content === 'string' || content instanceof Uint8Array
    ? [content]
    : content) {
    const bytes = typeof piece === 'string' ? Buffer.from(piece) : piece;
    hash.update(bytes);
    held.push(bytes);
    size += bytes.length;
    if (size - stored >= chunkSize) await flush();
  }
  await flush();
  const { name: stem, ext } = parse(basename(name));
  const path = join(processFolder(settings.output, process.id), `${stem}-${id}${ext}`);
  await db
    .updateTable('file')
    .set({ path, size, sha256: hash.digest('hex') })
    .where('id', '=', id)
    .execute();
  return id;
}

export async function* fileBytes(db: Database, vault: Vault, fileId: number): AsyncGenerator<Buffer> {
  for (let position = 0; ; position++) {
    const chunk = await db
      .selectFrom('fileChunk')
      .select('sealed')
      .where('fileId', '=', fileId)
      .where('position', '=', position)
      .executeTakeFirst();
    if (!chunk) return;
    yield vault.openBytes(chunk.sealed);
  }
}

/** Withdraws files for a rollback. One that has been sent blocks it. */
export async function cancelFiles(tx: Database, fileIds: readonly number[]): Promise<void> {
  const files = await tx
    .selectFrom('file')
    .selectAll()
    .where(isAnyOf('id', fileIds))
    .orderBy('id')
    .forNoKeyUpdate()
    .execute();
  const sent = files.find(({ status }) => status === 'sent');
  if (sent) {
    throw new Refusal(
      `File ${sent.id} (${basename(sent.path)}) was sent by ${sent.sentBy}, so it cannot be rolled back.`,
      'Correct the data and repeat the process: only the difference is then paid and posted.',
    );
  }
  // A worker may have written one and died before recording that, so each is looked for on disk.
  await tx
    .updateTable('file')
    .set({ status: 'cancelled', onDisk: true })
    .where(isAnyOf('id', fileIds))
    .execute();
}

/** Records that a file went to the bank or the ledger. */
export async function markSent(db: Database, fileId: number): Promise<string> {
  const sent = await db
    .updateTable('file')
    .set({ status: 'sent', sentBy: sql`session_user`, sentAt: sql`now()` })
    .where('id', '=', fileId)
    .where('status', '=', 'generated')
    .returning('path')
    .executeTakeFirst();
  if (sent) return sent.path;
  const file = await db.selectFrom('file').select('status').where('id', '=', fileId).executeTakeFirst();
  throw new Refusal(
    file ? `File ${fileId} is ${file.status} already.` : `There is no file ${fileId}.`,
    'The files of a process are listed by: payloom process status N',
  );
}

export async function readStoredFile(db: Database, fileId: number) {
  const file = await db.selectFrom('file').selectAll().where('id', '=', fileId).executeTakeFirst();
  if (file) return file;
  throw new Refusal(
    `There is no file ${fileId}.`,
    'The files of a process are listed by: payloom process status N',
  );
}
