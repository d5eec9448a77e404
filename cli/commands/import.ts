import { basename, dirname, extname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Argument, Option } from '@commander-js/extra-typings';
import type { ImportRequest } from '../../activities/imports/batch.js';
import { readBatch } from '../../activities/imports/batch.js';
import { changedFields } from '../../activities/imports/changes.js';
import { AreaLocked } from '../../activities/imports/effects.js';
import { importKinds, type KindName, kindNames } from '../../activities/imports/kinds/index.js';
import type { ImportReport } from '../../activities/imports/load.js';
import { importFile } from '../../activities/imports/load.js';
import { readImportFile, readProfile } from '../../activities/imports/read-files.js';
import { importModes, noProfile, profileSchema } from '../../activities/imports/table/profile.js';
import { undoBatch } from '../../activities/imports/undo.js';
import { grouped, utcMinute } from '../../common/words.js';
import { packs } from '../../payroll/countries/packs.js';
import type { Register } from '../command.js';
import { amount, command, date, noun, wholeNumber } from '../command.js';
import { column, printListing, printQuery } from '../listing.js';
import { inOffice } from '../office.js';
import { progressBar } from '../progress.js';
import { exitCodes, type Session } from '../session.js';
import { printable, table } from '../table.js';

function fieldsHelp(kind: KindName): string {
  const lines = importKinds[kind]
    .fields(Object.values(packs))
    .map(({ name, type }) => [name, typeof type === 'string' ? type : type.join(', ')]);
  return `\n${table(['Field', 'Holds'], [['employee_number', 'text'], ...lines])}`;
}

export const importing: Register = (payloom, session) => {
  const parent = noun(payloom, 'import', 'Load people, accounts, time and pay items from a file');
  for (const kind of kindNames) {
    command(
      parent,
      kind,
      `Load ${kind.replace('-', ' ')} from CSV, TSV, XLSX or fixed-width text`,
      `import ${kind} ${kind}.csv --verify`,
    )
      .addHelpText('after', () => fieldsHelp(kind))
      .argument('<file>')
      .option('--profile <file>', "how to read another system's layout")
      .option('--verify', 'check everything and store nothing')
      .option('--partial', 'store the good rows even if some are rejected')
      .option('--repeat', 'load it although the same content was loaded before')
      .addOption(new Option('--mode <mode>', 'what to do about records that exist').choices(importModes))
      .option('--date <date>', 'for rows with no date', date)
      .option('--period <name>', 'for rows with no date, such as 2026-02')
      .addOption(
        new Option('--date-order <order>', 'for dates such as 03/04/2026').choices(
          profileSchema.shape.dateOrder.unwrap().options,
        ),
      )
      .addOption(
        new Option('--decimal-mark <mark>', 'for figures such as 1,234').choices(
          profileSchema.shape.decimalMark.unwrap().options,
        ),
      )
      .option('--expect-rows <count>', 'refuse the file unless it has this many rows', amount)
      .option('--expect-hours <total>', 'or these hours', amount)
      .option('--expect-amount <total>', 'or this amount', amount)
      .option('--wait', 'if a payroll run has locked the area, wait for it')
      .action(
        async (
          file,
          {
            profile: profileFile,
            mode,
            dateOrder,
            decimalMark,
            wait,
            expectRows,
            expectHours,
            expectAmount,
            ...options
          },
        ) => {
          const path = session.path(file);
          const stated = Object.entries({ mode, dateOrder, decimalMark }).filter(
            ([, value]) => value !== undefined,
          );
          const profile = profileFile
            ? await readProfile(session.path(profileFile), kind, await session.settings())
            : noProfile;
          const bar = progressBar(session.terminal.stderr);
          const request: ImportRequest = {
            ...options,
            kind,
            fileName: basename(path),
            bytes: await readImportFile(path),
            profile: { ...profile, ...Object.fromEntries(stated) },
            expected: { rows: expectRows, hours: expectHours, amount: expectAmount },
            rejectsPath: join(dirname(path), basename(path, extname(path))),
            onProgress: (stage, done, total) => total > 20_000 && bar.show(stage, done / total),
          };
          await answerWithBatch(
            session,
            await load(session, request, wait === true).finally(() => bar.end()),
          );
        },
      );
  }

  command(parent, 'history', 'Every batch, the refused ones too', 'import history')
    .option('--csv', 'print CSV')
    .action(async ({ csv }) => {
      await printQuery(session, (await session.db()).selectFrom('importBatch').selectAll().orderBy('id'), {
        columns: [
          { key: 'batch', heading: '>Batch', value: (batch) => batch.id },
          column('kind', 'Kind'),
          column('fileName', 'File'),
          column('status', 'Status'),
          ...outcomes.map((key) => ({
            key,
            heading: `>${key}`,
            value: (batch: ImportReport) => batch.counts[key],
          })),
          column('loadedBy', 'By'),
          { key: 'loaded_at', heading: 'At', value: (batch) => utcMinute(batch.loadedAt) },
          column('profile'),
          column('sha256'),
        ],
        empty: 'Nothing has been imported.',
        csv,
      });
    });

  const batchNumber = new Argument('<batch>', 'its number').argParser(wholeNumber);
  command(parent, 'show', 'A batch with all its problems', 'import show 1')
    .addArgument(batchNumber)
    .action(async (id) => {
      await answerWithBatch(session, await readBatch(await session.db(), id), { inFull: true });
      session.exitCode = exitCodes.done;
    });

  command(parent, 'changes', 'The old and new values of a batch, a verified one too', 'import changes 1')
    .addArgument(batchNumber)
    .option('--csv', 'print CSV')
    .action(async (id, { csv }) => {
      const db = await session.db();
      await readBatch(db, id);
      await printListing(session, {
        pages: changedFields(db, id),
        columns: [
          column('row', '>Row'),
          column('record', 'Record'),
          column('from', 'From'),
          column('field', 'Field'),
          column('old', 'Old'),
          column('new', 'New'),
        ],
        empty: 'It changed nothing.',
        csv,
      });
    });

  command(parent, 'undo', 'Take back a batch that no payroll has used', 'import undo 1')
    .addArgument(batchNumber)
    .action(async (id) => {
      await inOffice(session, (office) => undoBatch(office, id));
      session.answer({
        json: { batch: id, status: 'undone' },
        text: `Batch ${id} is undone.`,
        next: 'payloom import history',
      });
    });
};

const outcomes = ['added', 'updated', 'unchanged', 'rejected'] as const;

async function load(session: Session, request: ImportRequest, waits: boolean): Promise<ImportReport> {
  for (let tries = 0; ; tries++) {
    try {
      return await inOffice(session, (office) => importFile(office, request, { waits }));
    } catch (error) {
      if (!(error instanceof AreaLocked)) throw error;
      if (tries === 0) session.report(`${error.message} Waiting for it.`);
      await sleep(Math.min(30_000, 250 * 2 ** tries));
    }
  }
}

export async function answerWithBatch(
  session: Session,
  batch: ImportReport,
  { inFull = false, next = '' } = {},
): Promise<void> {
  if (batch.refusal) throw batch.refusal;
  const most = inFull ? undefined : 20;
  const { id, kind, fileName, status, reason, counts, totals, detected, sameAs, rejectFile } = batch;
  const problems = await (await session.db())
    .selectFrom('importProblem')
    .select(['row', 'severity', 'column', 'value', 'code', 'message', 'remedy'])
    .where('batchId', '=', id)
    .orderBy('severity')
    .orderBy('row')
    .execute();
  const changes = status === 'verified' ? await firstChanges(session, id) : [];
  const shown = problems.slice(0, most);
  const stored = status.endsWith('applied');
  const parts = [
    `Batch ${id}, ${printable(fileName)}: ${status}. ${reason ?? (status === 'verified' ? 'Nothing was stored.' : '')}`.trim(),
    `${outcomes.map((key) => `${grouped(counts[key])} ${key}`).join(', ')}${counts.skipped ? `, ${grouped(counts.skipped)} skipped` : ''}.`,
    Object.keys(totals).length > 0 &&
      table(
        ['Wage type', '>Hours', '>Amount'],
        Object.entries(totals).map(([code, total]) => [code, total.hours, grouped(total.amount ?? '')]),
      ),
    changes.length > 0 &&
      `${table(
        ['>Row', 'Record', 'From', 'Field', 'Old', 'New'],
        changes.slice(0, 20).map((change) => Object.values(change)),
      )}\nAll the changes: payloom import changes ${id}`,
    shown
      .map(({ row, severity, column, value, message, remedy }) =>
        printable(
          `Row ${row}${column ? `, ${column}` : ''}${value ? ` "${value}"` : ''}: ${severity === 'warning' ? 'Warning. ' : ''}${message} ${remedy}`,
        ),
      )
      .join('\n'),
    problems.length > shown.length &&
      `${grouped(problems.length - shown.length)} more: payloom import show ${id}`,
    rejectFile && `The rejected rows are in ${rejectFile}`,
  ];
  session.answer({
    json: {
      batch: id,
      kind,
      file: fileName,
      status,
      reason,
      counts,
      totals,
      detected,
      sameAs,
      rejectFile,
      problems,
      changes,
    },
    text: parts.filter(Boolean).join('\n\n'),
    next:
      next ||
      (stored && counts.rejected === 0
        ? 'payloom process start regular --wait'
        : `payloom import ${kind} ${stored ? rejectFile : fileName}`),
    exitCode: counts.rejected === 0 ? exitCodes.done : exitCodes.failed,
  });
}

async function firstChanges(session: Session, batchId: number) {
  for await (const page of changedFields(await session.db(), batchId))
    if (page.length > 0) return page.slice(0, 1000);
  return [];
}
