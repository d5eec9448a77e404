export const imports = /* sql */ `
create table import_batch (
  id integer generated always as identity primary key,
  kind text not null,
  file_name text not null,
  sha256 text not null,
  -- The same for the same content, read the same way, for the same dates.
  content_key text,
  profile text,
  profile_version text,
  status text not null check (status in ('verified', 'refused', 'applied', 'partly-applied', 'undone')),
  reason text,
  counts jsonb not null default '{}',
  totals jsonb not null default '{}',
  detected jsonb not null default '{}',
  process_id integer references process,
  -- Results after this one may have used it.
  last_result_id bigint not null default 0,
  loaded_by text not null default session_user,
  loaded_at timestamptz not null default now()
);
create index on import_batch (content_key);

-- What a batch does to some thousand rows: each record before and after, and the rows by outcome.
create table import_page (
  batch_id integer not null references import_batch,
  number integer not null,
  changes jsonb not null,
  outcomes jsonb not null,
  employee_ids integer[] not null,
  primary key (batch_id, number)
);

create table import_problem (
  batch_id integer not null,
  row integer not null,
  severity text not null check (severity in ('error', 'warning')),
  code text not null,
  "column" text,
  value text,
  message text not null,
  remedy text not null
);
create index on import_problem (batch_id, row);
`;
