import { fileNameFault } from '../../formats/layout/file-name.js';
import type { Layout } from '../../formats/layout/layout.js';
import { isNested, layoutFaults, recordsOf, runValueNames } from '../../formats/layout/layout.js';
import type { Fault, YamlFile } from '../../formats/yaml-file.js';
import type { Definition, Field, RecordType } from './definition.js';
import { definitionSchema, entryIn, fieldsShowing, sendsGross } from './definition.js';
import { fieldsOf, sources } from './sources.js';

const employeeCells = ['id', 'event', 'event_date'];
const rowCells = [...employeeCells, 'record', 'action', 'last_day'];

/** The fields of a results file. The first of each pair must be there. */
const returnedFields: Readonly<Record<string, readonly [string[], string[]]>> = {
  header: [['provider', 'batch', 'area', 'period'], []],
  employee: [['id', 'gross', 'net', 'currency'], []],
  line: [
    ['wage_type', 'amount'],
    ['id', 'base', 'reference', 'cost_center', 'quantity', 'rate'],
  ],
  trailer: [[], []],
};

export function readDefinition(file: YamlFile): Definition {
  return file.read(definitionSchema, (definition) => [
    ...Object.entries(definition.records).flatMap(([name, record]) =>
      under(['records', name], recordFaults(definition, name, record)),
    ),
    ...idFaults(definition),
    ...under(['layout'], exportLayoutFaults(definition)),
    ...(definition.results
      ? under(['results', 'layout'], resultsLayoutFaults(definition.results.layout))
      : faultIf(
          sendsGross(definition),
          ['results'],
          'is missing; an interface that sends wages takes results back',
        )),
  ]);
}

const under = (start: PropertyKey[], faults: Fault[]) =>
  faults.map(({ path, message }) => ({ path: [...start, ...path], message }));

const faultIf = (isWrong: unknown, path: PropertyKey[], message = ''): Fault[] =>
  isWrong ? [{ path, message }] : [];

const unknown = (names: readonly string[], known: readonly string[], path: PropertyKey[]) =>
  names.flatMap((name) =>
    faultIf(!known.includes(name), path, `${name} is not known; use one of: ${known.join(', ')}`),
  );

function recordFaults(definition: Definition, name: string, record: RecordType): Fault[] {
  const { source, rows, key, fields, markers } = record;
  const [own, ofSource] = [Object.keys(fields), fieldsOf(source)];
  const isWages = source === 'wages';
  const isAmbiguous = !isNested(definition.layout) && markers.unchanged === markers.cleared;
  return [
    ...faultIf(['header', 'employee', 'trailer'].includes(name), [], 'this name is taken; choose another'),
    ...Object.entries(fields).flatMap(([field, one]) =>
      under(
        ['fields', field],
        [
          ...faultIf(rowCells.includes(field), [], 'this name is taken; choose another'),
          ...fieldFaults(definition, one, ofSource),
        ],
      ),
    ),
    ...unknown(Object.keys(record.include), ofSource, ['include']),
    ...unknown(Object.keys(record.exclude), ofSource, ['exclude']),
    ...unknown(key, own, ['key']),
    ...unknown(record.related.flat(), own, ['related']),
    ...faultIf(
      !isWages && sources[source].identity.length > 0 && key.length === 0,
      ['key'],
      `is missing; a person can have several rows of ${source}, so name the fields that tell them apart`,
    ),
    ...faultIf(
      rows !== 'as-of' && fieldsShowing(record, 'valid_from').length === 0,
      ['rows'],
      isWages ? 'does not apply to wages; remove it' : 'needs a field with the source valid_from',
    ),
    ...faultIf(
      rows === 'history' && !definition.historyFrom,
      ['rows'],
      'needs historyFrom at the top of the file',
    ),
    ...faultIf(
      isWages && fieldsShowing(record, 'amount').length === 0,
      ['fields'],
      'needs a field with the source amount',
    ),
    ...faultIf(
      !isWages && Object.keys(record.retro).length > 0,
      ['retro'],
      'applies only to wages; remove it',
    ),
    ...faultIf(
      record.send === 'changed-fields' && isAmbiguous,
      ['send'],
      'a cleared field would look like an unchanged one; give markers.unchanged or markers.cleared',
    ),
  ];
}

function fieldFaults({ lookups }: Definition, field: Field, known: readonly string[]): Fault[] {
  const { source = [], constant, lookup, miss } = field;
  const forLookup = source.length > 1 || miss !== undefined || field.default !== undefined;
  return [
    ...faultIf((source.length === 0) === (constant === undefined), [], 'needs either a source or a constant'),
    ...unknown(source, known, []),
    ...unknown(lookup === undefined ? [] : [lookup], Object.keys(lookups), ['lookup']),
    ...faultIf(forLookup && lookup === undefined, [], 'several sources, miss and default need a lookup'),
    ...faultIf(miss && field.default !== undefined, ['miss'], 'cannot stand beside a default; remove one'),
  ];
}

function idFaults({ ids = {} }: Definition): Fault[] {
  const owners = new Map<string, string>();
  return Object.entries(ids).flatMap(([number, id]) => {
    const owner = owners.get(id);
    owners.set(id, number);
    return faultIf(owner, ['ids', number], `${id} is also the ID of ${owner}; each person needs their own`);
  });
}

function exportLayoutFaults({ layout, records }: Definition): Fault[] {
  const nameFault = fileNameFault(layout.fileName, runValueNames);
  return [
    ...faultIf(nameFault, ['fileName'], nameFault),
    ...unknown(Object.keys(layout.rows), Object.keys(records), ['rows']),
    ...Object.keys(records).flatMap((name) =>
      faultIf(!entryIn(layout.rows, name), ['rows'], `${name} is missing; add it`),
    ),
    ...layoutFaults(layout, (name) => {
      const record = entryIn(records, name);
      return record ? [...rowCells, ...Object.keys(record.fields)] : name === 'employee' ? employeeCells : [];
    }),
  ];
}

function resultsLayoutFaults(layout: Layout): Fault[] {
  const nameFault = fileNameFault(layout.fileName, ['interface', 'area', 'period']);
  const records = new Map(recordsOf(layout));
  const constants = [...records.values()].map((fields) =>
    fields.flatMap(({ constant }) => constant ?? []).join(),
  );
  return [
    ...faultIf(nameFault, ['fileName'], nameFault),
    ...unknown(Object.keys(layout.rows), ['line'], ['rows']),
    ...Object.entries(returnedFields).flatMap(([name, [needed]]) => {
      const missing = needed.filter((one) => !records.get(name)?.some(({ field }) => field === one));
      return faultIf(
        missing.length > 0,
        name === 'line' ? ['rows', name] : [name],
        `needs ${missing.join(', ')}`,
      );
    }),
    ...faultIf(
      !isNested(layout) && new Set(['', ...constants]).size <= records.size,
      [],
      'each record needs a constant of its own, to tell it from the others',
    ),
    ...layoutFaults(layout, (name) => [...(entryIn(returnedFields, name)?.flat() ?? []), 'ignored']),
  ];
}
