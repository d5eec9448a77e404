import { z } from 'zod';
import { isIsoDate } from '../dates.js';

/** YAML reads 6000 as a number; here it is the text that was typed. */
export const text = z
  .union([z.string().min(1, 'is empty; give it a value'), z.number()], 'must be text')
  .transform(String);

export const code = z
  .string()
  .regex(/^[A-Za-z0-9][\w-]{0,39}$/, 'must be letters, digits, - and _, at most 40');

export const isoDate = z
  .string('must be a date such as 2026-01-05')
  .refine(isIsoDate, 'must be a date such as 2026-01-05');

export const timeOfDay = z.string().regex(/^([01]\d|2[0-3]):[0-5]\d$/, 'must be a time such as 17:00');

export const timeZone = z.string().refine((zone) => {
  try {
    new Intl.DateTimeFormat('en', { timeZone: zone });
    return zone === 'UTC' || zone.includes('/');
  } catch {
    return false;
  }
}, 'must be a time zone such as America/Chicago');
