export const processes = /* sql */ `
create table model_version (
  name text not null,
  version integer not null,
  source text not null,
  standard boolean not null,
  active boolean not null,
  activated_by text not null default session_user,
  activated_at timestamptz not null default now(),
  primary key (name, version)
);
create unique index on model_version (name) where active;

create table process (
  id integer generated always as identity primary key,
  name text not null,
  model_name text not null,
  model_version integer,
  model jsonb not null,
  area text,
  period text,
  pay_date date,
  claim text,
  status text not null,
  selected integer not null default 0,
  selection_due boolean not null default true,
  business_date date,
  schedule text,
  started_by text not null default session_user,
  started_at timestamptz not null default now(),
  ended_at timestamptz,
  closed_at timestamptz,
  deleted_at timestamptz
);
create unique index one_live_process_per_claim on process (claim)
  where status <> 'successful' and closed_at is null;

-- The two tables with a row per person have no foreign keys: checking them would triple the cost of a set.
create table process_employee (
  process_id integer not null,
  employee_id integer not null,
  primary key (process_id, employee_id)
);

-- A selected person with no row for a step is pending there.
create table employee_status (
  process_id integer not null,
  step_id text collate "C" not null,
  employee_id integer not null,
  status text not null,
  run_number integer,
  set_number integer,
  code text,
  message text,
  remedy text,
  figures jsonb,
  primary key (process_id, step_id, employee_id)
);

create table step (
  process_id integer not null references process,
  id text not null,
  on_people boolean not null,
  status text not null default 'pending',
  due boolean not null default true,
  settled boolean not null default false,
  counts jsonb not null default '{}',
  reason text,
  primary key (process_id, id)
);

create table run (
  id integer generated always as identity primary key,
  process_id integer not null,
  step_id text not null,
  number integer not null,
  status text not null,
  people integer not null,
  sets integer not null,
  counts jsonb not null default '{}',
  container jsonb not null default '{}',
  reason text,
  started_at timestamptz not null default clock_timestamp(),
  ended_at timestamptz,
  unique (process_id, step_id, number),
  foreign key (process_id, step_id) references step on delete cascade
);
create unique index one_live_run_per_step on run (process_id, step_id) where status in ('running', 'stopped');

create table run_set (
  run_id integer not null references run on delete cascade,
  number integer not null,
  employee_ids integer[] not null,
  holds boolean not null default false,
  status text not null default 'pending',
  counts jsonb not null default '{}',
  container jsonb not null default '{}',
  reason text,
  ended_at timestamptz,
  primary key (run_id, number)
);

create table set_log (
  id bigint generated always as identity primary key,
  run_id integer not null references run on delete cascade,
  set_number integer not null,
  attempt integer,
  event text not null,
  detail text,
  at timestamptz not null default clock_timestamp()
);
create index on set_log (run_id, set_number);

-- What a breakpoint saw and who let it pass. It outlives the status history.
create table checkpoint (
  run_id integer primary key,
  process_id integer not null references process,
  step_id text not null,
  digest text not null,
  verdicts jsonb not null,
  deadline_at timestamptz,
  remind_at timestamptz,
  alert_at timestamptz,
  continued_by text,
  continued_at timestamptz,
  comment text
);

create table command (
  id integer generated always as identity primary key,
  process_id integer not null references process,
  request jsonb not null,
  follows integer not null,
  status text not null default 'given' check (status in ('given', 'applied', 'refused', 'withdrawn')),
  outcome text,
  remedy text,
  given_by text not null default session_user,
  given_at timestamptz not null default now()
);
create index on command (process_id);

create table schedule (
  name text primary key,
  definition jsonb not null,
  triggered boolean not null default false,
  created_by text not null default session_user,
  created_at timestamptz not null default now()
);

create table occurrence (
  id text primary key,
  schedule text not null,
  process_id integer references process,
  outcome text not null,
  alert boolean not null default false,
  at timestamptz not null default clock_timestamp()
);

create table message (
  id integer generated always as identity primary key,
  process_id integer references process,
  occurrence_id text references occurrence,
  event text not null,
  channel text not null,
  medium text not null check (medium in ('email', 'webhook', 'none')),
  facts jsonb not null,
  status text not null default 'waiting' check (status in ('waiting', 'sent', 'failed')),
  attempts integer not null default 0,
  last_fault text,
  created_at timestamptz not null default now()
);
create index on message (process_id);

create table file (
  id integer generated always as identity primary key,
  process_id integer not null references process,
  step_id text not null,
  kind text not null,
  path text not null,
  sha256 text not null default '',
  size bigint not null default 0,
  status text not null default 'generated' check (status in ('generated', 'approved', 'sent', 'accepted', 'rejected', 'cancelled')),
  approved_by text,
  on_disk boolean not null default false,
  sent_by text,
  sent_at timestamptz,
  created_at timestamptz not null default now()
);
create index on file (process_id);

-- Each area's fileApproval, where a trigger can read it. It outlives an area that leaves the settings.
create table file_rule (
  area text primary key,
  approval text not null check (approval in ('optional', 'required', 'second-person'))
);

create table file_chunk (
  file_id integer not null references file,
  position integer not null,
  sealed bytea not null,
  primary key (file_id, position)
);
`;
