import { randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { sql } from 'kysely';
import { expect, inject, onTestFinished } from 'vitest';
import { parseDocument } from 'yaml';
import { connectDatabase } from '../../db/connect.js';
import { cli, spawnCli, wordsOf } from './cli.js';
import { cleanVariables } from './servers.js';

/**
 * A payroll office of its own on the shared servers: a folder with `payloom init` applied, a database and a task
 * queue. Its first period is 5 to 18 January 2026, paid on the 23rd. `settings` changes payloom.yaml, by paths such
 * as 'areas.biweekly.paying'. It is closed when the test ends; one opened in beforeAll takes `{ shared: true }` and
 * is closed by the caller.
 */
export async function openOffice({
  today = '2026-01-12',
  settings = {},
  variables = {},
  shared = false,
} = {}) {
  const servers = inject('servers');
  const name = `office_${randomBytes(5).toString('hex')}`;
  const admin = await connectDatabase(servers.databaseUrl, 1);
  await sql`create database ${sql.id(name)} template template`.execute(admin);
  await admin.destroy();
  const databaseUrl = servers.databaseUrl.replace(/postgres$/, name);
  const office = new Office(join(servers.folder, name), await connectDatabase(databaseUrl), {
    ...cleanVariables(),
    DATABASE_URL: databaseUrl,
    TEMPORAL_ADDRESS: servers.temporalAddress,
    PAYLOOM_TEMPORAL_UI: servers.ui,
    PAYLOOM_TASK_QUEUE: name,
    PAYLOOM_TODAY: today,
    ...variables,
  });
  if (!shared) onTestFinished(() => office.close());
  await office.ok('init');
  await office.configure(settings);
  return office;
}

class Office {
  children = [];

  constructor(cwd, db, variables) {
    Object.assign(this, { cwd, db, variables });
    mkdirSync(cwd);
  }

  /** Runs a command line; gives code, stdout, stderr and json. */
  run(line, variables = {}) {
    return cli(line, { cwd: this.cwd, variables: { ...this.variables, ...variables } });
  }

  /** Runs a command with --json, expects its exit code, and gives the JSON. */
  async ok(line, code = 0) {
    const outcome = await this.run([...wordsOf(line), '--json']);
    expect(outcome.code, `payloom ${line}\n${outcome.stderr}${outcome.stdout}`).toBe(code);
    return outcome.json;
  }

  /** Expects a refusal, and gives its message and remedy. */
  async refused(line) {
    const { error, remedy } = await this.ok(line, 1);
    return `${error} ${remedy}`;
  }

  /** Runs a command as a process of its own. It is killed when the office closes. */
  spawn(line, variables = {}) {
    const spawned = spawnCli(line, { cwd: this.cwd, variables: { ...this.variables, ...variables } });
    this.children.push(spawned);
    return spawned;
  }

  write(name, content) {
    const path = join(this.cwd, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    return path;
  }

  async configure(settings) {
    const document = parseDocument(readFileSync(join(this.cwd, 'payloom.yaml'), 'utf8'));
    for (const [path, value] of Object.entries(settings)) {
      if (value === undefined) document.deleteIn(path.split('.'));
      else document.setIn(path.split('.'), document.createNode(value));
    }
    this.write('payloom.yaml', String(document));
    await this.ok('apply');
  }

  /** Rows of plain SQL, with camelCase keys. */
  async query(text) {
    return (await sql.raw(text).execute(this.db)).rows;
  }

  async close() {
    for (const { child } of this.children) child.kill('SIGKILL');
    await Promise.all(this.children.map(({ ended }) => ended));
    await this.db.destroy();
  }
}
