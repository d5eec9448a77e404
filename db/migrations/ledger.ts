export const ledger = /* sql */ `
create table document (
  id integer generated always as identity primary key,
  kind text not null check (kind in ('payroll', 'payments', 'mirror')),
  process_id integer references process,
  company text not null,
  posting_date date not null,
  text text not null,
  status text not null default 'created' check (status in
    ('created', 'released', 'failed', 'sent', 'posted', 'reversing', 'reversed', 'discarded')),
  mirrors integer references document,
  file_id integer references file
);

create table document_line (
  document_id integer not null references document,
  account text not null,
  cost_center text not null,
  -- Only on what an employee owes.
  employee_number text not null,
  amount numeric not null check (amount <> 0),
  primary key (document_id, account, cost_center, employee_number)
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

-- A result's entries as posted (1), or their negation once it no longer counts (-1).
create table posting (
  result_id bigint not null,
  sign smallint not null,
  document_id integer not null,
  net numeric not null,
  entries json not null,
  live boolean not null default true
);
create unique index one_live_posting_per_result on posting (result_id, sign) where live;
create index on posting (document_id);

-- What sending, returning or voiding a payment posted.
create table payment_posting (
  document_id integer not null,
  payment_id bigint,
  employee_id integer,
  account text not null,
  employee_number text not null,
  amount numeric not null
);
create index on payment_posting (document_id);

-- Every amount behind the documents' lines. Debits are positive.
create view ledger_entry as
with entries as not materialized (
  select document_id, employee_id, result_id, null::bigint as payment_id, entry->>0 as account,
    entry->>1 as cost_center, entry->>2 as wage_type, (entry->>3)::numeric as amount
  from posting left join result on id = result_id, jsonb_array_elements(entries::jsonb) as entry
  union all
  select document_id, employee_id, null, payment_id, account, '', 'PAYMENT', amount from payment_posting
)
select * from entries
union all
select id, employee_id, result_id, payment_id, account, cost_center, wage_type, -amount
from document join entries on document_id = mirrors;
`;
