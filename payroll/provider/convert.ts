import { DataFault } from '../data-fault.js';
import type { Definition, Field, RecordType } from './definition.js';
import { entryIn } from './definition.js';
import type { Values } from './sources.js';

/** A row as the provider is to see it. */
export type Row = Readonly<Record<string, string>>;

export function matchesWageType(pattern: string, wageType: string): boolean {
  return pattern.endsWith('*') ? wageType.startsWith(pattern.slice(0, -1)) : pattern === wageType;
}

export function passes({ include, exclude }: RecordType, values: Values): boolean {
  const matches = ([field, choices]: [string, string[]]) =>
    choices.some((choice) =>
      field === 'wage_type' ? matchesWageType(choice, values[field] ?? '') : choice === (values[field] ?? ''),
    );
  return Object.entries(include).every(matches) && !Object.entries(exclude).some(matches);
}

/** Undefined where a lookup misses and has no other answer. */
export function convertField({ lookups }: Definition, field: Field, values: Values): string | undefined {
  const { source, constant = '', lookup, miss } = field;
  if (!source) return constant;
  const value = source.map((name) => values[name] ?? '').join('|');
  if (lookup === undefined) return value;
  return (
    entryIn(lookups[lookup], value) ?? field.default ?? (miss === 'keep' || value === '' ? value : undefined)
  );
}

export function convertRow(definition: Definition, name: string, record: RecordType, values: Values): Row {
  const row: Record<string, string> = {};
  for (const [field, how] of Object.entries(record.fields)) {
    const value = convertField(definition, how, values);
    if (value === undefined)
      throw new DataFault(
        'LOOKUP_MISS',
        `${name}.${field}: the lookup ${how.lookup} has no entry for this person's ${how.source?.join(' and ')}.`,
        'Add it to the interface and run "payloom apply", or correct the data.',
      );
    if (value === '' && how.required)
      throw new DataFault(
        'MISSING_VALUE',
        `${name}.${field} is required, and has no value.`,
        'Import the value.',
      );
    if (
      record.markers.unchanged === value ||
      record.markers.cleared === value ||
      record.markers.stop === value
    )
      throw new DataFault(
        'LOOKS_LIKE_MARKER',
        `${name}.${field} is the same as one of the markers, so the provider would misread it.`,
        'Correct the value, or agree another marker.',
      );
    row[field] = value;
  }
  return row;
}
