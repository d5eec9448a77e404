import { existsSync, readFileSync } from 'node:fs';
import { report } from './office.js';

const tolerated = 0.05;
const tries = 3;

/** What some work gave, and the share of processor time that a virtual machine's host kept from it meanwhile. */
interface Watched<Result> {
  result: Result;
  stolen: number;
}

export async function watched<Result>(work: () => Promise<Result>): Promise<Watched<Result>> {
  const before = ticks();
  const result = await work();
  const after = ticks();
  return { result, stolen: (after.stolen - before.stolen) / (after.all - before.all || 1) };
}

/** Tries again while the host disturbs the work. The choice looks at the stolen time alone, never at the result. */
export async function leastDisturbed<Result>(work: () => Promise<Result>): Promise<Watched<Result>> {
  let least = await watched(work);
  for (let tried = 1; tried < tries && least.stolen > tolerated; tried++) {
    const next = await watched(work);
    if (next.stolen < least.stolen) least = next;
  }
  return least;
}

export function reportStolen(timed: readonly { stolen: number }[]): void {
  report(
    '  processor time stolen by the host, at most',
    100 * Math.max(...timed.map(({ stolen }) => stolen)),
    '%',
  );
}

/** Linux only: elsewhere nothing counts as stolen. */
function ticks(): { stolen: number; all: number } {
  if (!existsSync('/proc/stat')) return { stolen: 0, all: 0 };
  // The first line is "cpu user nice system idle iowait irq softirq steal …".
  const counts = readFileSync('/proc/stat', 'utf8').split(/\s+/).slice(1, 9).map(Number);
  return { stolen: counts[7] ?? 0, all: counts.reduce((sum, count) => sum + count, 0) };
}
