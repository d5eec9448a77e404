import type { Register } from '../command.js';
import { area } from './area.js';
import { bank } from './bank.js';
import { calc } from './calc.js';
import { demo } from './demo.js';
import { employee } from './employee.js';
import { explain } from './explain.js';
import { file } from './file.js';
import { importing } from './import.js';
import { init } from './init.js';
import { model } from './model.js';
import { payment } from './payment.js';
import { postings } from './posting.js';
import { print } from './print.js';
import { processControl } from './process-control.js';
import { processSight } from './process-sight.js';
import { providerExports } from './provider-exports.js';
import { providerResults } from './provider-results.js';
import { remittances } from './remittance.js';
import { report } from './report.js';
import { schedule } from './schedule.js';
import { stack } from './stack.js';

/** In the order that --help lists them. */
export const commands: readonly Register[] = [
  demo,
  init,
  stack,
  importing,
  processControl,
  processSight,
  area,
  model,
  schedule,
  file,
  payment,
  bank,
  remittances,
  postings,
  providerExports,
  providerResults,
  print,
  employee,
  explain,
  report,
  calc,
];
