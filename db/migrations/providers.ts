export const providers = /* sql */ `
create table provider_export (
  id integer generated always as identity primary key,
  interface text not null,
  number integer not null,
  area text not null references control_record,
  period_id integer not null references period,
  process_id integer not null references process,
  mode text not null check (mode in ('changes', 'full', 'baseline')),
  as_of date not null,
  -- The interface as it stood, so that later edits to it change nothing here.
  definition_sealed text not null,
  shape text not null,
  awaits_results boolean not null,
  state text not null check (state in ('extracted', 'rendered', 'delivered', 'confirmed', 'rolled-back')),
  moves jsonb not null default '[]',
  file_id integer references file,
  -- Where it is delivered.
  path text,
  extracted_at timestamptz not null default now(),
  unique (interface, number)
);
create unique index one_open_export on provider_export (interface, area)
  where state in ('extracted', 'rendered', 'delivered');

-- A person's reference is their latest content in a confirmed export, leaving out what was dropped.
create table provider_snapshot (
  export_id integer not null,
  employee_id integer not null references employee,
  provider_id text collate "C" not null,
  -- Null where it equals the reference.
  content_sealed text,
  -- Both null where nothing was sent.
  event text,
  sent_sealed text,
  expects_result boolean not null,
  -- All that was handed over for the period so far. Null for master data.
  gross numeric,
  dropped text check (dropped in ('rejected', 'rolled-back')),
  primary key (export_id, employee_id)
);
create index on provider_snapshot (employee_id, export_id) where content_sealed is not null;

create table provider_batch (
  id integer generated always as identity primary key,
  interface text not null,
  period_id integer not null references period,
  name text not null,
  sha256 text not null,
  released_in integer references process,
  -- The last export that it was released against.
  released_against integer references provider_export,
  unique (interface, period_id, name)
);
create unique index one_staged_batch on provider_batch (interface, period_id) where released_in is null;

create table provider_return (
  batch_id integer not null references provider_batch on delete cascade,
  place text not null,
  provider_id text collate "C" not null,
  employee_id integer,
  gross numeric not null,
  net numeric not null,
  currency text not null,
  lines json not null,
  fault text
);
create index on provider_return (batch_id, employee_id);

-- It holds only while the figures that it was made on do.
create table provider_decision (
  batch_id integer not null references provider_batch on delete cascade,
  employee_number text collate "C" not null,
  figures text not null,
  decision text not null check (decision in ('accepted', 'set-aside')),
  reason text not null,
  decided_by text not null default session_user,
  primary key (batch_id, employee_number, figures)
);
`;
