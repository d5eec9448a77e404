import { z } from 'zod';

const unitLengths = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const pattern = /^([1-9]\d{0,3})(ms|s|m|h|d)$/;

export const durationSchema = z
  .string('must be a duration such as 30s, 10m, 4h or 2d')
  .regex(pattern, 'must be a duration such as 30s, 10m, 4h or 2d');

export function isDuration(text: string): boolean {
  return pattern.test(text);
}

export function millisecondsOf(duration: string): number {
  const [, count, unit] = pattern.exec(duration) ?? [];
  return Number(count) * unitLengths[unit as keyof typeof unitLengths];
}
