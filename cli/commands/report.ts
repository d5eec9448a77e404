import { registerOf } from '../../activities/reports/register.js';
import type { Register } from '../command.js';
import { command, noun, wholeNumber } from '../command.js';
import { column, printQuery } from '../listing.js';

export const report: Register = (payloom, session) => {
  const parent = noun(payloom, 'report', 'Reports, as a table, CSV or JSON');

  command(
    parent,
    'register',
    "Each person's gross and net pay in a process",
    'report register --process 1 --csv',
  )
    .requiredOption('--process <number>', 'the process', wholeNumber)
    .option('--csv', 'print CSV')
    .action(async ({ process, csv }) => {
      await printQuery(session, await registerOf(await session.db(), process), {
        columns: [
          column('employeeNumber', 'Number'),
          column('firstName', 'First name'),
          column('lastName', 'Last name'),
          column('gross', '>Gross'),
          column('net', '>Net'),
        ],
        totals: ['gross', 'net'],
        empty: `Process ${process} has no results.`,
        csv,
      });
    });
};
