import { z } from 'zod';

export const stepEvents = [
  'incorrect',
  'no-data',
  'failed',
  'completed',
  'stopped',
  'passed',
  'reminder',
  'overdue',
] as const;
export const events = [...stepEvents, 'not-started'] as const;
export type MessageEvent = (typeof events)[number];

/** All that a message can say. None of it is personal data. */
const factNames = ['process', 'name', 'step', 'counts', 'reason', 'deadline', 'link', 'next'] as const;
export type Facts = Partial<Record<(typeof factNames)[number], string>>;

const placeholder = /\{(\w+)\}/g;

const template = z
  .string()
  .refine(
    (text) => [...text.matchAll(placeholder)].every(([, name]) => factNames.some((known) => known === name)),
    `can only use ${factNames.map((name) => `{${name}}`).join(', ')}`,
  );

export const messageSettingsSchema = z.strictObject({
  from: z.email().optional(),
  channels: z
    .record(
      z.string(),
      z.strictObject({
        email: z.array(z.email('must be an e-mail address')).default([]),
        webhook: z
          .strictObject({
            url: z.url({ protocol: /^https?$/, error: 'must be an http or https address' }),
            secretVariable: z.string().min(1),
          })
          .optional(),
      }),
    )
    .default({}),
  templates: z
    .partialRecord(
      z.enum(events),
      z.strictObject({ subject: template.optional(), body: template.optional() }),
    )
    .default({}),
});

export type MessageSettings = z.output<typeof messageSettingsSchema>;

const subjects: Record<MessageEvent, string> = {
  incorrect: '{name}: people are incorrect in {step}',
  'no-data': '{name}: people have no data in {step}',
  failed: '{name}: {step} failed',
  completed: '{name}: {step} completed',
  stopped: '{name} waits at {step}',
  passed: '{name} passed {step}',
  reminder: '{name} still waits at {step}, due {deadline}',
  overdue: '{name} is overdue at {step}',
  'not-started': 'Schedule {name} started nothing',
};

const body = '{reason}\n{counts}\n\nIn Temporal: {link}\nNext: {next}\n';

export function composeMessage(
  settings: MessageSettings,
  event: MessageEvent,
  facts: Readonly<Record<string, string>>,
): { subject: string; text: string } {
  const fill = (text: string) => text.replace(placeholder, (_, name: string) => facts[name] ?? '');
  const own = settings.templates[event];
  return {
    subject: fill(own?.subject ?? subjects[event]).replace(/\s+/g, ' '),
    text: fill(own?.body ?? body).trimStart(),
  };
}
