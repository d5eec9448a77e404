import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, onTestFinished, test } from 'vitest';
import { spawnCli } from './support/cli.js';
import { achEntries, totalOf } from './support/money.js';
import { cleanVariables } from './support/servers.js';

async function runDemo(options) {
  const cwd = mkdtempSync(join(tmpdir(), 'payloom-test-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const { code, stdout, stderr } = await spawnCli(`demo ${options} --out out --json`, {
    cwd,
    variables: cleanVariables(),
  }).ended;
  expect(code, stderr).toBe(0);
  const paths = (pattern) =>
    readdirSync(join(cwd, 'out'))
      .filter((name) => pattern.test(name))
      .map((name) => join(cwd, 'out', name));
  const rows = (pattern) => paths(pattern).flatMap((path) => parse(readFileSync(path), { columns: true }));
  expect(totalOf(rows(/journal/), 'debit')).toBe(totalOf(rows(/journal/), 'credit'));
  expect(paths(/payslip.*pdf/)).toHaveLength(1);
  return { json: JSON.parse(stdout), paths, rows };
}

test('the demo pays everyone, and its files agree', async () => {
  const { json, paths, rows } = await runDemo('--employees 60');
  expect(json).toMatchObject({ status: 'successful', employees: 60, mended: 3 });
  expect(totalOf([...paths(/\.ach$/).flatMap(achEntries), ...rows(/checks/)], 'amount')).toBe(
    totalOf(rows(/register/), 'net'),
  );
  expect(rows(/journal/).map(({ account }) => account)).toEqual(
    expect.arrayContaining([
      '2220 State taxes payable',
      '2300 Garnishments payable',
      '2320 Benefits payable',
    ]),
  );
});

test('the Saudi demo ends with WPS files that hold the net pay', async () => {
  const { paths, rows } = await runDemo('--employees 25 --country sa');
  const lines = paths(/wps/).flatMap((path) =>
    readFileSync(path, 'utf8')
      .split(/\r?\n/)
      .filter((line) => /^[\d,.]+\tSA/.test(line)),
  );
  expect(lines).toHaveLength(25);
  expect(
    totalOf(
      lines.map((line) => ({ net: line.split('\t')[0].replace(',', '.') })),
      'net',
    ),
  ).toBe(totalOf(rows(/register/), 'net'));
});
