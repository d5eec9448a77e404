import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { employeeNumber, filesOf, staffedOffice } from '../support/office.js';
import { hasGo, readWithMoov } from './moov.js';

// These need Go. .ci/run refuses to run without it.
describe.runIf(hasGo)('moov-io/ach', () => {
  test.each([100, 30_000])('accepts the payroll of %i people', async (count) => {
    const office = await staffedOffice(count, {
      changes: (index) => (index === 1 ? { last_name: 'Ñúñez-Ørsted 李' } : {}),
    });
    await office.load(
      'bank-accounts',
      Array.from({ length: count / 5 }, (_, index) => ({
        employee_number: employeeNumber(index * 5 + 5),
        routing_number: '322271627',
        account_number: `77${index}00`,
        account_type: 'savings',
      })),
    );
    const [{ path }] = filesOf(await office.pay(), '.ach');
    expect(readWithMoov(path)).toEqual({ records: count, debit: 0, credit: count * 169_085 });
    expect(readFileSync(path, 'latin1')).toMatch(/^([ -~]{94}\n)+$/);

    writeFileSync(path, readFileSync(path, 'latin1').replace('0000169085', '0000169086'));
    expect(() => readWithMoov(path)).toThrow(/out-of-balance/);
  });
});
