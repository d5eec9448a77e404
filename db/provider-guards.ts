/**
 * Workers write what a provider is sent and what it returns. These rules leave others only what their commands need:
 * to confirm, resend and roll back an export, and to decide on a mismatch. They run after the role guards.
 */
export const providerGuards = /* sql */ `
create or replace function guard_export() returns trigger language plpgsql set search_path from current as $$
declare move jsonb := new.moves->-1;
begin
  if holds_role('admin') then return new; end if;
  if (new.state, new.moves) = (old.state, old.moves) then
    if old.state = 'rendered' and new.file_id is null and new.path is null then return new; end if;
  elsif (new.file_id, new.path) is not distinct from (old.file_id, old.path)
    and new.moves = old.moves || jsonb_build_array(move) and move->>'by' = session_user
    and (move->>'at')::timestamptz between now() and clock_timestamp()
    and (case when new.state = old.state then move->>'move' in ('resent', 'partly rolled back') else move->>'move' = new.state end)
    and (new.state = old.state or (old.state, new.state) in (('delivered', 'confirmed'), ('rendered', 'extracted'))
      or new.state = 'rolled-back' and not exists (select from provider_snapshot where export_id = old.id and dropped is null)) then
    return new;
  end if;
  raise insufficient_privilege using hint = 'admin', message = format('The login %s may not change an export except by a command.', session_user);
end $$;
create or replace trigger only_workers_deliver before update on provider_export for each row execute function guard_export();

-- What is dropped goes out again, so dropping what the provider has paid would pay it twice. Once a statement, for speed.
create or replace function guard_snapshots() returns trigger language plpgsql set search_path from current as $$
begin
  if holds_role('admin') then return null; end if;
  if exists (select from earlier where dropped is not null) or exists (
    select from earlier join provider_export as sent on sent.id = export_id
    join provider_batch as batch on (batch.interface, batch.period_id) = (sent.interface, sent.period_id) and released_against >= sent.id
    join result on (result.process_id, result.period_id, result.employee_id) = (released_in, batch.period_id, earlier.employee_id)
    where run_type = 'provider') then
    raise insufficient_privilege using hint = 'admin', message = format('The login %s may not change what was taken back or paid.', session_user);
  end if;
  return null;
end $$;
create or replace trigger paid_snapshots_stay after update on provider_snapshot referencing old table as earlier execute function guard_snapshots();

-- Once every mismatch is decided, a repeat passes their breakpoint. So accepting one is an approval.
create or replace trigger accepting_takes_approver before insert or update on provider_decision
  for each row when (new.decision = 'accepted') execute function require_role('approver', 'accept a mismatch');
create or replace trigger name_takes_admin before update on provider_decision
  for each row when (new.decided_by <> session_user) execute function require_role('admin', 'act under another name');
`;
