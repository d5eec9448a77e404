import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Variables } from '../common/variables.js';

export function userCache(variables: Variables): string {
  return join(variables.XDG_CACHE_HOME || join(homedir(), '.cache'), 'payloom');
}
