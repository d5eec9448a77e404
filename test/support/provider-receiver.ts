import { parse } from 'csv-parse/sync';

/** An interface with every way of taking rows, for the receiver below. */
export const masterData = {
  provider: 'Paywell',
  historyFrom: '2026-01-01',
  records: {
    person: { source: 'person', fields: { name: 'last_name', hired: 'hire_date', left: 'termination_date' } },
    job: {
      source: 'assignment',
      rows: 'history',
      fields: { from: 'valid_from', to: 'valid_to', rate: 'rate' },
    },
    item: {
      source: 'recurring',
      key: ['code'],
      send: 'changed-fields',
      markers: { unchanged: '#', stop: '<' },
      fields: { code: 'wage_type', amount: 'amount', percent: 'percent' },
    },
  },
  layout: {
    format: 'delimited',
    fileName: '{number}.csv',
    employee: [{ constant: 'employee' }, 'id', 'event'],
    rows: {
      person: ['record', 'id', 'action', { constant: 'only' }, 'name', 'hired', 'left'],
      job: ['record', 'id', 'action', 'from', 'to', 'rate'],
      item: ['record', 'id', 'action', 'code', 'amount', 'percent'],
    },
  },
};

/** What a provider holds after loading a file. It knows only the file's form, and fails on one that does not follow. */
export function receive(held, file, { except = [], isFull = false } = {}) {
  const next = { ...held };
  for (const [record, id, action, key, ...values] of parse(file, { relax_column_count: true })) {
    if (record === 'employee' || except.includes(id)) continue;
    const name = `${id} ${record} ${key}`;
    if (!isFull && (action === 'added') === name in next) throw new Error(`${name} cannot be ${action}`);
    if (action === 'stop') delete next[name];
    else next[name] = values.map((value, index) => (value === '#' ? next[name][index] : value));
  }
  return next;
}
