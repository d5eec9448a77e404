import type { SetReference } from '../activities/engine/run-set.js';
import { runSet } from '../activities/engine/run-set.js';
import { connectDatabase } from '../db/connect.js';
import { Environment } from '../local/environment.js';
import { runtimeOf } from './direct.js';

const environment = new Environment(process.env, process.cwd());
const runtime = runtimeOf(await connectDatabase(environment.databaseUrl, 9), environment);
process.on('message', async (reference: SetReference) => {
  await runSet(runtime, reference, 1);
  process.send?.(`${reference.runId} ${reference.set}`);
});
process.on('disconnect', () => process.exit());
process.send?.('ready');
