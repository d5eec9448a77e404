import { sql } from 'kysely';
import type { Office } from '../../activities/posting/payments.js';
import type { Export } from '../../activities/provider/exports.js';
import { Refusal } from '../../common/refusal.js';
import type { Parent, Register } from '../command.js';
import { command, date, list, noun, reasonText, wholeNumber } from '../command.js';
import { column, printListing, printQuery } from '../listing.js';
import { inOffice } from '../office.js';
import { facts, table } from '../table.js';

export const providerNoun = (payloom: Parent) =>
  noun(payloom, 'provider', 'Exports to an outside payroll provider, and its results');

const rowColumns = [
  column('employeeNumber', 'Employee'),
  column('event', 'Event'),
  column('record', 'Record'),
  column('action', 'Action'),
  column('old', 'Old'),
  column('new', 'New'),
  column('note', 'Note'),
];

export const providerExports: Register = (payloom, session) => {
  const parent = providerNoun(payloom);
  const onExport = (name: string, description: string, options = '') =>
    command(parent, name, description, `provider ${name} paywell 1${options}`)
      .argument('<interface>', 'its name in payloom.yaml')
      .argument('<export>', 'its number', wholeNumber);

  function withExport<Result>(
    name: string,
    number: number,
    action: (office: Office, one: Export) => Promise<Result>,
    { lock = true } = {},
  ) {
    return inOffice(session, async (office) => {
      const { exportNumbered } = await import('../../activities/provider/exports.js');
      const { lockInterface } = await import('../../activities/provider/interfaces.js');
      if (lock) await lockInterface(office.db, name);
      return action(office, await exportNumbered(office.db, name, number));
    });
  }

  command(parent, 'preview', 'What the next export would send. It stores nothing', 'provider preview paywell')
    .argument('[interface]', 'needed if there are several')
    .option('--area <area>', 'needed if there are several')
    .option('--period <period>', 'by default the open one, or else the next')
    .option('--as-of <date>', "by default the period's last day", date)
    .option('--full', 'everything, not only the changes')
    .action(async (name, { area, period, asOf, full }) => {
      const [{ previewExport }, { handOffFor }, { scopeFor }, { onlyArea }] = await Promise.all([
        import('../../activities/provider/preview.js'),
        import('../../activities/provider/interfaces.js'),
        import('../../activities/areas/scope.js'),
        import('../../activities/selection/payroll-area.js'),
      ]);
      await inOffice(session, async (office) => {
        const { db, vault, settings } = office;
        const handOff = handOffFor(
          settings,
          await scopeFor(office, area ?? onlyArea(settings), period),
          name,
        );
        const rows = previewExport(db, vault, handOff, { mode: full ? 'full' : 'changes', asOf });
        await printListing(session, { columns: rowColumns, pages: rows, empty: 'Nothing has changed.' });
      });
    });

  command(parent, 'list', 'The exports, and where each stands', 'provider list').action(async () => {
    const exports = (await session.db())
      .selectFrom('providerExport')
      .innerJoin('period', 'period.id', 'periodId')
      .select(['interface', 'number', 'period.area', 'name as period', 'mode', 'state', 'processId', 'path'])
      .orderBy('providerExport.id');
    await printQuery(session, exports, {
      columns: [
        column('interface', 'Interface'),
        column('number', '>Export'),
        column('area', 'Area'),
        column('period', 'Period'),
        column('mode', 'Mode'),
        column('state', 'State'),
        column('processId', '>Process'),
        column('path', 'File'),
      ],
      empty: 'There are no exports.',
    });
  });

  onExport('show', 'An export with its counts, and who moved it when').action((name, number) =>
    withExport(
      name,
      number,
      async ({ db }, { id, area, mode, asOf, state, processId, path, moves }) => {
        const counts = await db
          .selectFrom('providerSnapshot')
          .select([
            sql<number>`count(event)`.as('sent'),
            sql<number>`count(*) - count(event)`.as('unchanged'),
            sql<number>`count(dropped)`.as('takenBack'),
          ])
          .where('exportId', '=', id)
          .executeTakeFirstOrThrow();
        const summary = {
          interface: name,
          number,
          area,
          mode,
          asOf,
          state,
          process: processId,
          path,
          ...counts,
        };
        const history = table(
          ['Move', 'By', 'At', 'Reason'],
          moves.map(({ move, by, at, reason }) => [move, by, at, reason]),
        );
        session.answer({
          json: { ...summary, moves },
          text: `${facts(summary)}\n\n${history}`,
          next: `payloom provider rows ${name} ${number}`,
        });
      },
      { lock: false },
    ),
  );

  onExport('rows', "Each person's event in an export, with old and new values").action(
    async (name, number) => {
      const { exportedRows } = await import('../../activities/provider/report.js');
      await withExport(
        name,
        number,
        ({ db, vault }, one) =>
          printListing(session, {
            columns: rowColumns,
            pages: exportedRows(db, vault, one),
            empty: 'It sent nobody.',
          }),
        { lock: false },
      );
    },
  );

  onExport('confirm', 'Record that the provider took an export in', ' --except 1001')
    .option('--except <numbers>', 'people whom the provider rejected; the next export sends them again', list)
    .action(async (name, number, { except }) => {
      const { confirmExport } = await import('../../activities/provider/confirm.js');
      const processId = await withExport(name, number, async ({ db }, one) => {
        await confirmExport(db, one, except);
        return one.processId;
      });
      session.answer({
        json: { interface: name, number, state: 'confirmed' },
        text: `Export ${name} ${number} is confirmed.`,
        next: `payloom process continue ${processId} --wait`,
      });
    });

  onExport('resend', 'Deliver the same file again, byte for byte').action(async (name, number) => {
    const { resend } = await import('../../activities/provider/deliver.js');
    const json = await withExport(name, number, ({ db, vault }, one) => resend(db, vault, one));
    session.answer({ json, text: `Delivered ${json.path}`, next: `payloom provider show ${name} ${number}` });
  });

  onExport(
    'rollback',
    'Take an export back, so that the next one sends its changes again',
    ' --reason "Never loaded" --yes',
  )
    .requiredOption('--reason <text>', 'kept with the export', reasonText)
    .option('--employees <numbers>', 'only these people', list)
    .option('--yes', 'confirm that the provider will discard what it was sent')
    .action(async (name, number, { reason, employees, yes }) => {
      const [{ mayBeDelivered, rollBackExport }, { peopleIn }, { exportFiles }] = await Promise.all([
        import('../../activities/provider/rollback.js'),
        import('../../activities/provider/snapshots.js'),
        import('../../activities/files/export.js'),
      ]);
      const { processId, status } = await withExport(name, number, async ({ db }, one) => {
        await rollBackExport(
          db,
          one,
          employees && (await peopleIn(db, one, employees)).map(({ id }) => id),
          reason,
        );
        if (mayBeDelivered(one) && !yes)
          throw new Refusal(
            `Export ${name} ${number} was delivered, so the provider holds its data, and would get it a second time.`,
            'Add --yes once the provider has agreed to discard it.',
          );
        return db
          .selectFrom('process')
          .select(['id as processId', 'status'])
          .where('id', '=', one.processId)
          .executeTakeFirstOrThrow();
      });
      await exportFiles({ db: await session.db(), vault: session.vault }, processId);
      session.answer({
        json: { interface: name, number, employees: employees ?? null },
        text: `Rolled back export ${name} ${number}${employees ? ` for ${employees.join(', ')}` : ''}.`,
        next:
          status === 'successful'
            ? 'payloom process start provider-master-data --wait'
            : `payloom process repeat ${processId} --wait`,
      });
    });
};
