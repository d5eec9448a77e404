import type { RunValues } from './layout.js';

const placeholder = /\{(\w*)(?::(\d))?\}/g;

/** Fills in a template such as {interface}_{number:4}.txt. A digit after the colon pads with zeros. */
export function fileNameOf(template: string, values: Partial<RunValues>): string {
  return template.replace(placeholder, (_, name: keyof RunValues, width = '0') =>
    (values[name] ?? '').replace(/[^\w-]/g, '').padStart(Number(width), '0'),
  );
}

export function fileNameFault(template: string, known: readonly string[]): string | undefined {
  const unknown = [...template.matchAll(placeholder)].find(([, name = '']) => !known.includes(name));
  const rest = template.replace(placeholder, 'x');
  if (unknown || /[{}]/.test(rest))
    return `${unknown?.[0] ?? 'a brace'} is not a placeholder; use: ${known.map((name) => `{${name}}`).join(', ')}`;
  return /^$|^\.|[/\\:\p{Cc}]/u.test(rest) ? 'must be a plain file name, with no path' : undefined;
}
