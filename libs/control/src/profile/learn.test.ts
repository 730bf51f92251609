import { profileSettingsSchema } from '#devices';
import { applyLesson, mayLearnCrystal } from './learn.js';

const settings = profileSettingsSchema.parse({ rtc: { part: 'mcp79410' } });
const crystalOf = (devices) => ({ fleet: {}, devices, atMs: 0 });
const profileWith = (devices, refitsSinceLearning = 0) => ({
  settings,
  crystal: crystalOf(devices),
  refitsSinceLearning,
  newestAtMs: 50,
  firstAtMs: 10,
  front: [{ deviceId: 1, fromMs: 0, toMs: 50 }],
  corrections: 0,
  learnedCorrections: 0,
});
const after = (stored, lesson) =>
  applyLesson(
    stored,
    { profile: profileWith(3), news: 0, mainsGroups: [], deviceIds: new Set([2]), runs: [], ...lesson },
    [],
  ).profile;

test('a batch that learned stores its crystal, and starts the count anew', () => {
  expect(after(profileWith(3), { news: 57, crystal: crystalOf(60) })).toEqual(profileWith(60));
});

describe('a slower batch, which began when the crystal was learned from 3 devices and now finds it learned from 60,', () => {
  test('changes nothing if it brought only acks', () => {
    expect(after(profileWith(60, 2), {})).toEqual(profileWith(60, 2));
  });

  test('keeps that crystal if its own is from fewer, and counts its news for the next time', () => {
    expect(after(profileWith(60, 2), { news: 1, crystal: crystalOf(4) })).toEqual(profileWith(60, 3));
  });

  test("stores its own if that is from more, and leaves the other batch's news to be learned", () => {
    const profile = after(profileWith(60), { news: 197, crystal: crystalOf(200) });
    expect([profile.crystal.devices, mayLearnCrystal(profile, 1)]).toEqual([200, true]);
  });
});

test('what was learned under other settings is dropped', () => {
  const changed = {
    ...profileWith(3),
    settings: { ...settings, rtc: { ...settings.rtc, part: 'ds3231' } },
    crystal: null,
  };
  expect(after(changed, { news: 57, crystal: crystalOf(60) }).crystal).toBeNull();
});

test("a profile's time is that of its newest device", () => {
  const timeAfter = (toMs) => after(profileWith(3), { runs: [{ deviceId: 2, fromMs: 0, toMs }] }).newestAtMs;
  expect([20, 90].map(timeAfter)).toEqual([50, 90]);
});

test('a batch that began before a correction teaches nothing, and the next one stands whatever its size', () => {
  const corrected = { ...profileWith(60), corrections: 1 };
  expect(after(corrected, { crystal: crystalOf(70) })).toEqual(corrected);
  expect(mayLearnCrystal(corrected, 0)).toBe(true);
  const learned = after(corrected, { profile: corrected, crystal: crystalOf(2) });
  expect(learned).toEqual({ ...profileWith(2), corrections: 1, learnedCorrections: 1 });
  expect(after(learned, { crystal: crystalOf(70) })).toEqual(learned);
});

test.each([
  [100, 4, false],
  [100, 5, true],
  [400, 9999, false],
  [400, 10_000, true],
])(
  'a profile that learned from %i devices today, given %i with news, learns again: %s',
  (devices, news, learns) => {
    expect(mayLearnCrystal(profileWith(devices), news)).toBe(learns);
  },
);
