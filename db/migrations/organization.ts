export const organization = /* sql */ `
create function refuse_edit() returns trigger language plpgsql as $$
begin
  raise exception '% on % is refused: this record is final', tg_op, tg_table_name;
end $$;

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
  -- The first day that Payloom pays, and the first that retro may reach.
  first_date date not null,
  retro_limit date not null,
  changed_by text not null default session_user,
  changed_at timestamptz not null default now()
);

create table worker (
  identity text primary key,
  task_queue text not null,
  seen_at timestamptz not null
);

create table audit_log (
  id bigint generated always as identity primary key,
  at timestamptz not null default clock_timestamp(),
  actor text not null default session_user,
  action text not null,
  subject text not null,
  employee_id integer,
  detail jsonb not null
);
create index on audit_log (employee_id) where employee_id is not null;
create trigger audit_log_is_final before delete or update or truncate on audit_log execute function refuse_edit();
`;
