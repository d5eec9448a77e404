import { createHash } from 'node:crypto';
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ChaosOffice } from './office.js';
import type { Site } from './site.js';

/** How often each comes in a shuffled deck. */
const shares = {
  'worker killed': 3,
  'worker frozen': 1,
  'output unwritable': 1,
  'Temporal killed': 2,
  'Temporal connections cut': 3,
  'PostgreSQL killed': 2,
  'PostgreSQL connections cut': 4,
  'command killed': 1,
};
type Kind = keyof typeof shares;
const kinds = Object.keys(shares) as Kind[];

/** Strikes while work is in flight. The seed fixes the draws; what a fault hits also depends on the machine's timing. */
export class Saboteur {
  readonly struck = new Map<Kind, number>(kinds.map((kind) => [kind, 0]));
  /** How many faults fell in each step or command. */
  readonly during = new Map<string, number>();
  total = 0;
  #deck: Kind[] = [];
  #draws = 0;
  #stopped = false;
  /** Faults that last, while others go on. */
  readonly #lasting = new Map<Kind, Promise<void>>();
  #frozen: number | undefined;

  constructor(
    private readonly site: Site,
    private readonly office: ChaosOffice,
    private readonly seed: number,
  ) {}

  /** It begins with one of each kind. */
  async strike(count: number): Promise<void> {
    this.#deal(kinds);
    while (this.total < count && !this.#stopped) {
      // The last few may wait long for their moment, so the next deck goes under them.
      if (this.total >= kinds.length && this.#deck.length <= 3)
        this.#deal(kinds.flatMap((kind) => Array<Kind>(shares[kind]).fill(kind)));
      this.office.killsCommands = this.#deck.includes('command killed');
      await sleep(this.#random() * 1200);
      const { kind, activity } = await this.#opening();
      if (!kind) break;
      this.#deck.splice(this.#deck.indexOf(kind), 1);
      this.struck.set(kind, (this.struck.get(kind) ?? 0) + 1);
      this.during.set(activity, (this.during.get(activity) ?? 0) + 1);
      console.error(`${new Date().toISOString().slice(11, 19)} ${++this.total}: ${kind}, during ${activity}`);
      await this.#inflict(kind);
    }
    this.office.killsCommands = false;
    await Promise.all(this.#lasting.values());
  }

  stop(): void {
    this.#stopped = true;
  }

  /** Waits for a transaction that has just written something, and for a fault that can touch it. */
  async #opening(): Promise<{ kind?: Kind; activity: string }> {
    for (; !this.#stopped; await sleep(25)) {
      const [busy] = await this.office.query<{ step: string | null }>(`
        select (select step_id from run where status = 'running' order by random() limit 1) as step from pg_stat_activity
        where datname = current_database() and backend_xid is not null and state_change > now() - interval '0.3 seconds'
          and query !~ '^insert into "worker"' limit 1`);
      if (!busy) continue;
      const typed = this.office.typing.split(' ').slice(0, 2).filter(Boolean);
      const inCommand = !busy.step && typed.length > 0;
      const kind = this.#deck.find((one) => {
        if (this.#lasting.has(one)) return false;
        if (one === 'command killed') return this.office.command !== undefined;
        if (one === 'output unwritable')
          return ['prepayments', 'payment-file', 'posting'].includes(busy.step ?? '');
        return one.startsWith('PostgreSQL') || !inCommand || typed[0] === 'process';
      });
      if (kind)
        return {
          kind,
          activity: busy.step ?? (typed[0] === 'import' ? 'import' : typed.join(' ') || 'a change of step'),
        };
    }
    return { activity: '' };
  }

  async #inflict(kind: Kind): Promise<void> {
    const { site, office } = this;
    const slot = this.#frozen === undefined ? Math.floor(this.#random() * 2) : 1 - this.#frozen;
    if (kind === 'worker killed') office.workers[slot]?.kill('SIGKILL');
    else if (kind === 'command killed') office.command?.kill('SIGKILL');
    else if (kind === 'worker frozen') this.#last(kind, this.#freeze(slot));
    else if (kind === 'output unwritable') this.#last(kind, this.#blockOutput());
    else if (kind === 'Temporal killed') await site.crash('temporal');
    else if (kind === 'PostgreSQL killed') await site.crash('postgres');
    else site.relays[kind === 'Temporal connections cut' ? 'temporal' : 'postgres'].cut();
  }

  /** Past Temporal's 15 seconds, and at times past the 30 after which PostgreSQL ends its transaction. */
  async #freeze(slot: number): Promise<void> {
    const worker = this.office.workers[slot];
    this.#frozen = slot;
    worker?.kill('SIGSTOP');
    await sleep(17_000 + this.#random() ** 2 * 20_000);
    worker?.kill('SIGCONT');
    this.#frozen = undefined;
  }

  /** A file takes the folder's place, because permissions would not stop root. */
  async #blockOutput(): Promise<void> {
    const { output } = this.office;
    mkdirSync(output, { recursive: true, mode: 0o700 });
    renameSync(output, `${output}.away`);
    writeFileSync(output, '');
    await sleep(3000 + this.#random() * 6000);
    rmSync(output);
    renameSync(`${output}.away`, output);
  }

  #deal(cards: readonly Kind[]): void {
    const placed = cards.map((kind) => ({ kind, place: this.#random() }));
    this.#deck.push(...placed.sort((a, b) => a.place - b.place).map(({ kind }) => kind));
  }

  #last(kind: Kind, fault: Promise<void>): void {
    this.#lasting.set(
      kind,
      fault.then(() => void this.#lasting.delete(kind)),
    );
  }

  #random(): number {
    return (
      createHash('sha256')
        .update(`${this.seed} ${this.#draws++}`)
        .digest()
        .readUInt32BE() /
      2 ** 32
    );
  }
}
