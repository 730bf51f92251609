// A fleet in every condition, written straight into the tables as they were before they had tallies.

export const NOW_MS = Date.UTC(2025, 5, 1);
export const rolloutIdOf = (profileId) => `00000000-0000-7000-8000-00000000000${profileId}`;

/** Tenant 1 has profiles 1 to 3, and tenant 2 has a few devices of the same names in profile 4. */
export function fleetSql(devices, oddNames = []) {
  const now = `to_timestamp(${NOW_MS / 1000})`;
  const roll = (salt, sides) => `(abs(hashint8(id * 64::int8 + ${salt})) % ${sides})`;
  const rollout = `('${rolloutIdOf('')}' || profile_id)::uuid`;
  const odd = `ARRAY[${oddNames.map((name) => `'${name.replaceAll("'", "''")}'`)}]::text[]`;
  const daysAgo = (salt) => `${now} - ${roll(salt, 20)} * interval '1 day'`;
  return `
    INSERT INTO tenants (id, public_id, name, created_at) SELECT n, gen_random_uuid(), 'T', now() FROM generate_series(1, 2) n;
    INSERT INTO profiles (tenant_id, id, name, settings, created_at)
      SELECT n / 4 + 1, n, 'p' || n, '{}', now() FROM generate_series(1, 4) n;
    INSERT INTO rollouts (tenant_id, id, profile_id, state, wave, forgiven_failures, created_at)
      SELECT tenant_id, ${rollout}, profile_id, 'running', 1, 0, now() FROM profiles p (tenant_id, profile_id);
    INSERT INTO devices (tenant_id, id, name, profile_id, group_name, factory, created_at)
      SELECT 1, id, coalesce((${odd})[id], 'M-' || lpad(id::text, 7, '0')),
        CASE WHEN id % (${devices} / 10) = 0 THEN 3 WHEN id > 0.9 * ${devices} THEN 2 ELSE 1 END,
        CASE WHEN id % 2 = 0 THEN 'wide' WHEN id % 3 = 0 THEN 'g' || id / 120 END, '{}', now()
      FROM generate_series(1, ${devices}) id;
    INSERT INTO devices SELECT 2, ${devices} + id, name, 4, group_name, '{}', now() FROM devices WHERE id <= 50;
    INSERT INTO device_states (tenant_id, device_id, profile_id, panel_rank, heard_at, urgency, abs_offset_ms,
        abs_rate_s_per_day, hold, newest_at, clock_read_at, rollout_id, wave, joined_at, outcome, canary_merit)
      SELECT tenant_id, id, profile_id, id, now(), CASE WHEN id > 0.95 * ${devices} THEN -1 ELSE ${roll(1, 9)} / 4.0 END,
        ${roll(2, 1000)} - 1, ${roll(3, 50)}, CASE WHEN id % (${devices} / 8) = 1 THEN 'paused' END,
        newest_at, CASE WHEN ${roll(4, 9)} > 0 THEN newest_at - ${roll(5, 3)} * interval '1 day' END,
        CASE WHEN part < 4 THEN ${rollout} END, CASE WHEN part < 3 THEN 1 + part / 2 END,
        CASE WHEN ${roll(6, 20)} > 0 THEN ${daysAgo(7)} END,
        CASE WHEN part < 4 THEN (ARRAY['verified', 'ineffective', 'failed', 'timed-out'])[${roll(8, 12)}] END,
        CASE WHEN ${roll(9, 9)} > 0 THEN ${roll(10, 40)} - 1 END
      FROM (SELECT *, ${roll(11, 10)} AS part, CASE WHEN ${roll(12, 20)} > 0 THEN ${daysAgo(13)} END AS newest_at FROM devices) d;
    INSERT INTO updates (tenant_id, device_id, version, id, rollout_id, kind, state, config, shift_ms, reason, created_at,
        planned_at, in_doubt, pulled_at, latest_at, failed_attempts)
      SELECT tenant_id, id, 1, gen_random_uuid(), ${rollout}, CASE WHEN ${roll(14, 20)} = 0 THEN 'restore' ELSE 'plan' END,
        CASE WHEN id = 7 THEN 'rejected' ELSE (ARRAY['due', 'awaiting-approval', 'due', 'applied'])[1 + ${roll(15, 4)}] END,
        '{}', 0, '', now(), now(), false, CASE WHEN ${roll(15, 4)} > 1 THEN now() END, ${daysAgo(16)}, 0
      FROM devices WHERE ${roll(17, 10)} > 0 OR id = 7;
    INSERT INTO alerts (tenant_id, id, device_id, type, status, message, opened_at)
      SELECT tenant_id, gen_random_uuid(), id, CASE WHEN id % (${devices} / 5) = 0 THEN 'device-silent' ELSE 'clock-offset' END,
        CASE WHEN id < 9 THEN 'acknowledged' WHEN id % 3 = 0 THEN 'cleared' ELSE 'open' END, '', now() FROM devices;
    INSERT INTO audit_log (tenant_id, at, actor, action, device, profile, message)
      SELECT tenant_id, now(), CASE WHEN id < 9 THEN 'root' WHEN id % 7 = 0 THEN 'key:1' ELSE 'service' END,
        CASE WHEN id < 20 THEN 'profile.created' ELSE 'update.issued' END, name,
        CASE WHEN id % 11 > 0 THEN 'p' || profile_id END, '' FROM devices ORDER BY id`;
}
