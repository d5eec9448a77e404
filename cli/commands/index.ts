import type { Register } from '../command.js';
import { apply } from './apply.js';
import { calc } from './calc.js';
import { init } from './init.js';

/** In the order that --help lists them. */
export const commands: readonly Register[] = [init, apply, calc];
