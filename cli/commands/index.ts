import type { Register } from '../command.js';
import { area } from './area.js';
import { calc } from './calc.js';
import { file } from './file.js';
import { importing } from './import.js';
import { init } from './init.js';
import { model } from './model.js';
import { print } from './print.js';
import { processControl } from './process-control.js';
import { processSight } from './process-sight.js';
import { report } from './report.js';
import { schedule } from './schedule.js';
import { stack } from './stack.js';

/** In the order that --help lists them. */
export const commands: readonly Register[] = [
  init,
  stack,
  importing,
  processControl,
  processSight,
  area,
  model,
  schedule,
  file,
  print,
  report,
  calc,
];
