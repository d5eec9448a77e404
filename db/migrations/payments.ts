export const payments = /* sql */ `
-- The stamp on a result: its key lets a result be turned into payments once.
create table prepayment (
  result_id bigint primary key references result,
  process_id integer not null,
  amount numeric not null check (amount >= 0),
  overpaid numeric not null check (overpaid >= 0)
);

create table bank_file (
  file_id integer primary key references file,
  funding_account text not null,
  origin text not null,
  created_on date not null,
  modifier text not null,
  effective_date date not null,
  unique (origin, created_on, modifier)
);

create table payment (
  id bigint generated always as identity primary key,
  result_id bigint not null,
  part smallint not null,
  employee_id integer not null,
  period_id integer not null,
  process_id integer not null,
  company text not null,
  funding_account text not null,
  pay_date date not null,
  amount numeric not null check (amount > 0 and amount = round(amount, 2)),
  method text not null check (method in ('deposit', 'check')),
  payee text not null,
  routing_number text,
  account_sealed text,
  account_last_four text,
  account_type text,
  status text not null default 'prepared' check (status in ('prepared', 'issued', 'cancelled')),
  file_id integer,
  trace_number text,
  check_number integer,
  check ((status = 'issued') = (file_id is not null)),
  check ((method = 'deposit') = (account_sealed is not null))
);
create unique index one_live_payment_per_part on payment (result_id, part) where status <> 'cancelled';
create unique index one_use_per_check on payment (funding_account, check_number) where check_number is not null;
create index on payment (period_id, employee_id);
create index on payment (process_id);
create index on payment (file_id) where file_id is not null;
create trigger payments_are_frozen
  before delete or update of result_id, part, employee_id, period_id, amount, method, payee, routing_number,
    account_sealed, account_type
  on payment execute function refuse_edit();
create trigger one_live_file_per_payment before update of file_id on payment
  for each row when (old.file_id <> new.file_id) execute function refuse_edit();

-- Trace and check numbers. They only go up, whatever is rolled back.
create table counter (
  name text primary key,
  last bigint not null
);

create table document (
  id integer generated always as identity primary key,
  process_id integer not null references process,
  company text not null,
  posting_date date not null,
  file_id integer references file,
  discarded boolean not null default false
);

create table document_line (
  document_id integer not null references document,
  account text not null,
  cost_center text not null,
  amount numeric not null check (amount <> 0),
  primary key (document_id, account, cost_center)
);

create function require_balance() returns trigger language plpgsql as $$
begin
  if exists (select from document_line where document_id in (select document_id from added)
             group by document_id having sum(amount) <> 0) then
    raise exception 'a journal document does not balance';
  end if;
  return null;
end $$;
create trigger documents_balance after insert on document_line
  referencing new table as added execute function require_balance();
create trigger document_lines_are_final before delete or update on document_line execute function refuse_edit();

-- One live posting per result, with its entries as posted, so that a later run can negate exactly those.
create table posting (
  result_id bigint primary key references result,
  document_id integer not null,
  entries jsonb not null,
  negated_in integer
);
create index on posting (document_id);
create index on posting (negated_in) where negated_in is not null;
`;
