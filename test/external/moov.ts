import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';

const reader = join(import.meta.dirname, '../../dist/external/ach-reader');
let built = false;

export const hasGo = spawnSync('go', ['version']).status === 0;

/** The totals in cents, as moov-io/ach reads them. It throws if that reader refuses the file. */
export function readWithMoov(path) {
  if (!built)
    execFileSync('go', ['build', '-buildvcs=false', '-o', reader, '.'], { cwd: import.meta.dirname });
  built = true;
  return JSON.parse(execFileSync(reader, [path], { encoding: 'utf8' }));
}
