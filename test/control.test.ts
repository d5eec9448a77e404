import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { closeGate } from './support/gate.js';
import { achEntries, totalOf } from './support/money.js';
import { employeeNumber, filesOf, staffedOffice, stepOf } from './support/office.js';

const livePayments = (office) =>
  office.query(`select identification, amount from payment where status <> 'cancelled' order by id`);

test('commands that do not apply are refused, and two at once have one effect', async () => {
  const office = await staffedOffice(4);
  const gate = await closeGate(office, 'result');
  const starts = await Promise.all([1, 2].map(() => office.run('process start regular --json')));
  expect(starts.map(({ code }) => code).sort()).toEqual([0, 1]);
  const { process } = starts.find(({ code }) => code === 0).json;
  expect(starts.find(({ code }) => code === 1).json.error).toMatch(new RegExp(`process ${process}`, 'i'));
  await gate.reached();
  expect(await office.refused(`process repeat ${process}`)).toMatch(/running/);
  expect(await office.refused(`process continue ${process}`)).toMatch(/breakpoint|stopped/);
  await gate.open();
  await office.ok(`process watch ${process}`, 3);
  expect(await office.refused(`process delete ${process}`)).toMatch(/close/);
  expect(await office.refused(`process skip ${process} prepayments --reason no`)).toMatch(/payment-file/);
  expect(await office.refused(`process continue ${process} --digest 0000`)).toMatch(/digest|changed/);

  const { digest } = await office.ok(`process review ${process}`);
  const approvals = await Promise.all(
    [1, 2].map(() => office.run(`process continue ${process} --digest ${digest} --comment Fine`)),
  );
  expect(approvals.map(({ code }) => code).sort()).toEqual([0, 1]);
  await office.ok(`process watch ${process}`);
  expect(await livePayments(office)).toHaveLength(4);
  expect(JSON.stringify(await office.ok(`process log ${process}`))).toContain('Fine');
  expect(await office.refused(`process reset ${process} payment-file`)).toMatch(/reset|successful/);

  await office.ok(`process close ${process}`);
  await office.ok(`process delete ${process}`);
  expect(await office.value('select count(*) from employee_status')).toBe(0);
  expect(await office.ok(`report register --process ${process}`)).toHaveLength(4);
  expect(await livePayments(office)).toHaveLength(4);
});

test('a repeat takes a late hire, and pays a changed person only the difference, after a new review', async () => {
  const office = await staffedOffice(21, { changes: (index) => (index === 21 ? { rate: '' } : {}) });
  const first = await office.pay('regular', 4);
  await office.sendFiles(first);
  expect(await office.refused('process rollback 1 calculate --yes --reason Test')).toMatch(/sent/);
  expect(await office.refused('process close 1')).toMatch(/--yes/);
  expect(await office.ok('process people 1 --step calculate')).toMatchObject([
    { employee_number: 'E00021', status: 'incorrect', remedy: expect.stringContaining('rate') },
  ]);

  await office.ok('area correct biweekly');
  await office.ok('employee set E00021 rate=52000');
  await office.ok('employee set E00001 rate=54600');
  await office.load(
    'employees',
    'employee_number,first_name,last_name,hire_date,payroll_area,pay_type,rate\nLATE,Ivo,Brandt,2026-01-05,biweekly,salaried,52000',
  );
  await office.ok('process reset 1 calculate --employees E00002 --reason Doubt');
  await office.ok('process repeat 1 --wait', 3);
  expect(await livePayments(office)).toHaveLength(20);
  await office.ok('process continue 1 --wait');
  // 100.00 more, less 12% income tax and 7.65% FICA.
  expect(
    (await livePayments(office))
      .slice(20)
      .toSorted((a, b) => a.identification.localeCompare(b.identification)),
  ).toEqual([
    { identification: 'E00001', amount: '80.35' },
    { identification: 'E00021', amount: '1690.85' },
    { identification: 'LATE', amount: '1690.85' },
  ]);
  expect((await office.balances())[6000]).toBe('44100.00');
  expect(JSON.stringify(await office.ok('process person 1 E00001'))).toMatch(/calculate.*prepayments.*close/);
});

test('a rollback withdraws the files, and a repeat pays everyone once', async () => {
  const office = await staffedOffice(21, { changes: (index) => (index === 21 ? { rate: '' } : {}) });
  const { files } = await office.pay('regular', 4);
  expect(await office.refused('process rollback 1 calculate --reason Test')).toMatch(/--yes/);
  await office.ok('process rollback 1 calculate --yes --reason Wrong');
  await expect.poll(() => files.filter(({ path }) => existsSync(path))).toEqual([]);
  expect([
    await livePayments(office),
    await office.balances(),
    await office.ok('report register --process 1'),
  ]).toEqual([[], {}, []]);
  await office.ok('process repeat 1 --wait', 3);
  await office.ok('process continue 1 --wait', 4);
  expect(await livePayments(office)).toHaveLength(20);
  expect(await office.query(`select distinct totals->'SALARY'->>0 as salary from year_to_date`)).toEqual([
    { salary: '2000' },
  ]);
});

test('cancel keeps what committed; an error limit starts no more sets; a set that runs out of retries fails alone', async () => {
  const office = await staffedOffice(6, {
    settings: { plugins: [join(import.meta.dirname, 'support/test-plugin.ts')] },
    changes: (index) => (index <= 2 ? { rate: '' } : {}),
  });
  await office.query('create table visit (id integer); create table broken (id integer)');
  const selection = { program: 'payroll-area' };
  const visits = async () => (await office.query('select id from visit order by id')).map(({ id }) => id);
  await office.activate({
    name: 'probe',
    selection,
    steps: [
      { id: 'probe', program: 'probe', setSize: 2, parallel: 1, retry: { attempts: 2, firstDelay: '1s' } },
      { id: 'later', program: 'idle' },
    ],
  });

  const gate = await closeGate(office, 'visit');
  await office.ok('process start probe');
  await gate.reached();
  const cancelled = office.ok('process cancel 1 --reason Test');
  await expect.poll(async () => JSON.stringify(await office.ok('process log 1'))).toContain('cancel');
  await gate.open();
  await cancelled;
  expect((await office.ok('process watch 1', 1)).status).toBe('cancelled');
  expect((await visits()).length).toBeLessThanOrEqual(2);

  await office.query('insert into broken values (3)');
  const failed = await office.ok('process repeat 1 --wait', 1);
  expect(failed.steps.map(({ status }) => status)).toEqual(['failed', 'pending']);
  expect(await visits()).toEqual([1, 2, 5, 6]);
  expect(await office.ok('process log 1 --step probe')).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ attempt: 2, event: 'fault', detail: 'The line dropped.' }),
    ]),
  );
  await office.query('delete from broken');
  await office.ok('process repeat 1 --wait');
  expect(await visits()).toEqual([1, 2, 3, 4, 5, 6]);

  await office.activate({
    name: 'limited',
    selection,
    steps: [
      { id: 'calculate', program: 'payroll-simulation', setSize: 2, parallel: 1, errorLimit: 1 },
      { id: 'later', program: 'idle' },
    ],
  });
  const limited = await office.ok('process start limited --wait', 4);
  expect(stepOf(limited, 'calculate').counts).toMatchObject({ incorrect: 2, pending: 4 });
  await office.ok('process skip 2 later --reason Needless');
  expect(stepOf(await office.ok('process status 2'), 'later').status).toBe('skipped');
  await office.ok('process close 2 --yes');
  expect(await office.refused('process repeat 2')).toMatch(/closed/);
  expect((await office.ok('process list --model probe')).map(({ process }) => process)).toEqual([1]);
});

test('conditions stop on their figures, the audit names its findings, and the review page shows text as text', async () => {
  const office = await staffedOffice(4, {
    changes: (index) => (index === 1 ? { last_name: '<script>alert(1)</script>' } : {}),
  });
  await office.pay();
  await office.ok('employee set E00001 rate=156000');
  await office.ok(
    'employee set E00002 --kind bank-accounts routing_number=021000021 account_number=8642000003',
  );
  await office.load(
    'employees',
    'employee_number,first_name,last_name,hire_date,payroll_area,pay_type,rate\nNEW,Ivo,Brandt,2026-01-19,biweekly,hourly,20',
  );
  await office.load('employees', 'employee_number,termination_date\nE00004,2026-01-18');
  await office.load('one-time', 'employee_number,wage_type,amount\nE00004,BONUS,100');
  await office.activate({
    name: 'gates',
    selection: { program: 'payroll-area' },
    steps: [
      { id: 'calculate', program: 'payroll' },
      { id: 'audit', program: 'pre-pay-audit' },
      { id: 'errors', breakpoint: { incorrectAbove: 0 }, after: ['audit'] },
      { id: 'moved', breakpoint: { netPayChangeAbove: '5%' }, after: ['audit'], secondPerson: true },
      { id: 'findings', breakpoint: { auditFinding: 'warning' }, after: ['audit'] },
    ],
  });
  const view = await office.ok('process start gates --wait', 3);
  expect(view.steps.slice(2).map(({ status }) => status)).toEqual(['successful', 'stopped', 'stopped']);
  expect(stepOf(view, 'errors').runs[0].breakpoint.verdicts[0].figures).toMatchObject({ incorrect: 0 });
  expect(
    (await office.ok('process findings 2'))
      .map((finding) => `${finding.employee_number} ${finding.code}`)
      .sort(),
  ).toEqual([
    'E00001 NET_CHANGE',
    'E00002 ACCOUNT_CHANGED',
    'E00002 SHARED_ACCOUNT',
    'E00003 SHARED_ACCOUNT',
    'E00004 NET_CHANGE',
    'E00004 PAY_AFTER_LEAVING',
    'NEW NO_TIME',
    'NEW ZERO_NET',
  ]);
  expect(await office.refused('process continue 2')).toMatch(/--step/);
  expect(await office.refused('process continue 2 --step moved')).toMatch(/someone else|another|second/i);
  const page = readFileSync((await office.ok('process review 2 --step moved')).path, 'utf8');
  expect(page).toContain('&#60;script&#62;alert(1)');
  expect(page).not.toMatch(/<script|src=|<link/);
});

test('after any sequence of commands nobody is paid twice, and the statuses add up', async () => {
  const size = 6;
  const office = await staffedOffice(size, { changes: (index) => (index === size ? { rate: '' } : {}) });
  await office.ok('process start regular --wait', 3);
  const who = fc.integer({ min: 1, max: size - 1 }).map(employeeNumber);
  const move = fc.oneof(
    { weight: 6, arbitrary: fc.constant(['process continue 1']) },
    { weight: 4, arbitrary: fc.constant(['process repeat 1']) },
    fc.constant(['process repeat 1', 'process cancel 1 --reason Test']),
    who.map((number) => [`process reset 1 calculate --employees ${number} --reason Test`]),
    fc
      .tuple(fc.constantFrom('calculate', 'prepayments', 'payment-file', 'posting'), who)
      .map(([step, number]) => [`process rollback 1 ${step} --employees ${number} --yes --reason Test`]),
    fc
      .tuple(who, fc.integer({ min: 40_000, max: 70_000 }))
      .map(([number, rate]) => ['area correct biweekly', `employee set ${number} rate=${rate}`]),
    fc.integer({ min: 1, max: 20 }).map((file) => [`file sent ${file}`]),
  );
  const settle = async () => (await office.run('process watch 1 --json')).json;
  for (const lines of fc.sample(move, 60)) {
    for (const line of lines)
      expect((await office.run(line)).stderr, line).not.toMatch(/payloom doctor|--help for/);
    const view = await settle();
    for (const { id, counts } of view.steps)
      expect(
        Object.values(counts).reduce((a, b) => a + b),
        `${lines}: ${id}`,
      ).toBe(size);
    expect(
      await office.query(`
      select identification from payment where status <> 'cancelled' group by identification, employee_id
      having sum(amount) > (select max(net) from result where employee_id = payment.employee_id and status <> 'rolled-back')`),
      `${lines}`,
    ).toEqual([]);
  }

  await office.run('area correct biweekly');
  await office.ok(`employee set ${employeeNumber(size)} rate=52000`);
  for (let tries = 0; tries < 8 && (await settle()).status !== 'successful'; tries++)
    await office.ok(`process ${(await settle()).status === 'stopped' ? 'continue' : 'repeat'} 1`);
  const view = await settle();
  expect(view.status).toBe('successful');
  const net = totalOf(await office.ok('report register --process 1'), 'net');
  const checks = await office.ok('payment list --method check');
  expect(
    totalOf(
      [
        ...filesOf(view, '.ach').flatMap(({ path }) => achEntries(path)),
        ...checks.filter(({ status }) => status !== 'cancelled'),
      ],
      'amount',
    ),
  ).toBe(net);
});
