import { DAY_MS } from '#calibration';
import { fixedSection, policySchema, rtcSettingsSchema } from '#devices';
import { newRollout } from '../rollout/commands.js';
import { applyAck, applyPull, applyReportedVersions, isOffered, isOverdue } from './delivery.js';
import { move } from './update.js';

const policy = policySchema.parse({ maxAttempts: 2 });
const rollout = newRollout('R');
const config = { rtc: fixedSection(rtcSettingsSchema.parse({ part: 'mcp79410' }), 20) };
const unpulled = { inDoubt: false, pulledAtMs: null, earliestAtMs: null, latestAtMs: null, failedAtMs: null };
const due = (more = {}) => ({
  version: 1,
  rolloutId: 'R',
  kind: 'plan',
  state: 'due',
  config,
  failedAttempts: 0,
  ...unpulled,
  ...more,
});

function pulled(atMs, more = {}) {
  const update = due(more);
  applyPull(update, atMs, atMs);
  return update;
}

const ack = (update, status, atMs, more = {}) =>
  applyAck(update, [update], { status, atMs, ...more }, policy);

test('a pull puts an update in doubt from the time of the first pull', () => {
  const update = pulled(100);
  applyPull(update, 900, 900);
  expect(update).toMatchObject({ inDoubt: true, pulledAtMs: 100, earliestAtMs: 100, latestAtMs: Infinity });
  expect(pulled(null)).toMatchObject({ earliestAtMs: -Infinity, waitingSinceMs: -Infinity });
});

test('an ack dates the update, and a repeated ack changes nothing', () => {
  const update = pulled(100);
  expect(ack(update, 'applied', 500)).toBe(100);
  expect(ack(update, 'applied', 900)).toBe(Infinity);
  expect(update).toMatchObject({ state: 'applied', inDoubt: false, earliestAtMs: 500, latestAtMs: 500 });
});

test.each([
  [148, 'applied'],
  [20, 'mismatched'],
])('a read-back of %i ends as %s', (OSCTRIM, state) => {
  const update = pulled(100);
  ack(update, 'applied', 500, { readBack: { OSCTRIM } });
  expect(update.state).toBe(state);
});

test('a failed update stays due until its attempts are used up, and a repeated failure counts once', () => {
  const update = pulled(100);
  for (const atMs of [200, 200]) ack(update, 'failed', atMs);
  expect(update).toMatchObject({ state: 'due', failedAttempts: 1, inDoubt: false, earliestAtMs: null });
  ack(update, 'failed', 300);
  expect(update.state).toBe('failed');
});

test('a rejection is final', () => {
  const update = pulled(100);
  ack(update, 'rejected', 200);
  ack(update, 'applied', 300);
  expect(update.state).toBe('rejected');
  expect(() => move(update, 'due')).toThrow('cannot go from rejected to due');
});

test('the ack of a higher version ends the doubt about a lower one, without saying that it was applied', () => {
  const [older, newer] = [pulled(100, { state: 'replaced' }), pulled(200, { version: 2 })];
  applyAck(newer, [older, newer], { status: 'applied', atMs: 500 }, policy);
  expect(older).toMatchObject({ state: 'replaced', inDoubt: false, latestAtMs: 500 });
});

test('reported versions stand in for a lost ack, and bracket its time', () => {
  const update = pulled(100, { state: 'timed-out' });
  applyReportedVersions(
    [update],
    [
      { atMs: 300, configVersion: 0 },
      { atMs: 700, configVersion: 1 },
    ],
  );
  expect(update).toMatchObject({ state: 'applied', inDoubt: false, earliestAtMs: 300, latestAtMs: 699 });
});

test('a halted rollout offers only its restoring updates', () => {
  const paused = { ...rollout, state: 'paused' };
  expect([
    isOffered(due(), rollout),
    isOffered(due(), paused),
    isOffered(due({ kind: 'restore' }), paused),
  ]).toEqual([true, false, true]);
});

test.each([
  ['by its own time', 14, 0, null, true],
  ["by its profile's time", 0, 14, null, true],
  ['a day early', 13, 13, null, false],
  ['since a resume', 14, 14, 5 * DAY_MS, false],
])('an unanswered update is overdue, or not, %s', (_, deviceDay, profileDay, resumedAtMs, overdue) => {
  const profile = { settings: { policy }, firstAtMs: 0, newestAtMs: profileDay * DAY_MS };
  expect(isOverdue(pulled(0), deviceDay * DAY_MS, profile, { ...rollout, resumedAtMs })).toBe(overdue);
});
