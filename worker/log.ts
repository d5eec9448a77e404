import { DefaultLogger, type LogEntry } from '@temporalio/worker';

/** Only these details are logged: any other could hold someone's data. */
const safeDetails = [
  'identity',
  'taskQueue',
  'workflowId',
  'workflowType',
  'activityType',
  'attempt',
  'state',
  'cause',
  'address',
];

function write({ level, message, meta = {} }: LogEntry): void {
  const details = Object.fromEntries(
    safeDetails.flatMap((name) => (name in meta ? [[name, meta[name]]] : [])),
  );
  // An activity's failure has been cleaned by the time that it is logged.
  const failure =
    meta.error instanceof Error && meta.error.name === 'ApplicationFailure' ? meta.error.message : undefined;
  process.stderr.write(
    `${JSON.stringify({ time: new Date().toISOString(), level: level.toLowerCase(), pid: process.pid, message, ...details, failure })}\n`,
  );
}

/** One JSON object to a line, on standard error. */
export const log = new DefaultLogger('INFO', write);
