import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { kindNames } from '../activities/imports/kinds/index.js';
import { isRunning } from '../local/daemon.js';
import { readStackState } from '../local/stack-state.js';
import { cli } from './support/cli.js';
import { cleanVariables } from './support/servers.js';

test('a process that waits goes on after down and up, and down leaves nothing running', async () => {
  const cwd = mkdtempSync(join(tmpdir(), 'payloom-test-'));
  const variables = { ...cleanVariables(), PAYLOOM_TODAY: '2026-01-12', PAYLOOM_PORTS: 'any' };
  async function ok(line, code = 0) {
    const outcome = await cli(`${line} --json`, { cwd, variables });
    expect(outcome.code, outcome.stdout).toBe(code);
    return outcome.json;
  }
  onTestFinished(async () => {
    await ok('down');
    rmSync(cwd, { recursive: true });
  });

  await ok('init');
  expect((await ok('process list', 1)).remedy).toContain('payloom up');
  await ok('up --processes 1');
  for (const kind of kindNames)
    expect((await ok(`import ${kind} ${kind}.csv`)).counts.added).toBeGreaterThan(0);
  await ok('process start regular --area biweekly --wait', 3);
  const daemons = Object.values(readStackState(join(cwd, '.payloom')));
  expect((await ok('down')).stopped).toEqual(['workers', 'temporal', 'postgres']);
  expect(daemons.filter(isRunning)).toEqual([]);
  expect((await ok('doctor', 1)).ok).toBe(false);

  await ok('up --processes 1');
  expect((await ok('doctor')).ok).toBe(true);
  expect((await ok('process continue 1 --wait')).status).toBe('successful');
});
