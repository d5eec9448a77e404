export const organization = /* sql */ `
create table settings (
  version integer generated always as identity primary key,
  sealed text not null,
  applied_by text not null default session_user,
  applied_at timestamptz not null default now()
);

create table period (
  id integer generated always as identity primary key,
  area text not null,
  name text not null,
  start_date date not null,
  end_date date not null check (end_date >= start_date),
  pay_date date not null,
  unique (area, name),
  unique (area, start_date)
);

create table control_record (
  area text primary key,
  state text not null check (state in ('closed', 'released', 'checking', 'correction')),
  period_id integer not null references period,
  changed_by text not null default session_user,
  changed_at timestamptz not null default now()
);

create table worker (
  identity text primary key,
  task_queue text not null,
  seen_at timestamptz not null
);
`;
