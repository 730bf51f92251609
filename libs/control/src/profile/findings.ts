// Alerts about a whole profile, or about groups of its devices.
import { ESTIMATOR } from '#calibration';
import { describeSync, hasTrim, practiceOf, syncSetting, type AlertType, type Finding } from '#devices';
import type { Profile } from '../record.js';

/** The types that `profileFindings` decides on. A profile's other alerts are its rollout's. */
export const PROFILE_ALERTS: readonly AlertType[] = [
  'clock-resynced',
  'mains-clock',
  'built-in-compensation',
  'trim-gain',
];

const MOST_NAMED = 5;

function listed(phrases: readonly string[], separator: string): string {
  const more = phrases.length - MOST_NAMED;
  return [...phrases.slice(0, MOST_NAMED), ...(more > 0 ? [`and ${more} more`] : [])].join(separator);
}

/** Whether the profile has enough devices for its sync rule to be reported once for all, and not by each. */
export function reportsSync({ crystal }: Profile): boolean {
  return practiceOf(crystal?.fleet).scored >= ESTIMATOR.crystal.syncChoice.groupDevices;
}

function syncMessage(profile: Profile): string | undefined {
  const { sync, groups } = practiceOf(profile.crystal?.fleet);
  const choices = [...groups, { ...sync, group: undefined }];
  const set = choices.filter((choice) => choice.sync.rule.when !== 'never');
  if (profile.settings.rtc.sync || !reportsSync(profile) || set.length === 0) return undefined;
  const others =
    groups.length > 0
      ? ` outside ${listed(
          groups.map(({ group }) => JSON.stringify(group)),
          ', ',
        )}`
      : '';
  const rules = set.map(
    ({ group, sync }) =>
      `the clocks${group === undefined ? others : ` of group ${JSON.stringify(group)}`} ${describeSync(sync)}`,
  );
  const advice =
    groups.length === 0 ? ` If that is right, declare it in the profile: ${syncSetting(sync.sync)}.` : '';
  return `Something sets ${listed(rules, '; ')}. The curves allow for that, and the offsets are left to it.${advice}`;
}

function mainsMessage({ settings, crystal }: Profile): string | undefined {
  if (settings.rtc.timeBase || !crystal?.mainsGroups?.length) return undefined;
  const whose = crystal.mainsGroups.map((group) =>
    group === null ? 'no group' : `group ${JSON.stringify(group)}`,
  );
  return (
    `The clocks of ${listed(whose, ', ')} wander together, as clocks that count the grid's cycles do. They get no trim or ` +
    'shift from their offsets. Set rtc.timeBase to mains, or to crystal if it is their time reference that wanders.'
  );
}

export function profileFindings(profile: Profile): Finding[] {
  const { gain, shape } = practiceOf(profile.crystal?.fleet);
  const messages: [AlertType, string | false | undefined][] = [
    ['clock-resynced', syncMessage(profile)],
    ['mains-clock', mainsMessage(profile)],
    [
      'built-in-compensation',
      // Nothing is written to a part with no trim, so its compensation is in no danger.
      shape === 'flat' &&
        hasTrim(profile.settings.rtc) &&
        'The clocks are flatter over temperature than a bare crystal can be. A write may switch their own compensation off, ' +
          'so only clocks that are out of tolerance get a first trim. Set rtc.builtIn to replaced, adds or none to settle it.',
    ],
    [
      'trim-gain',
      gain &&
        `A step of the trim does ${gain.mean.toFixed(2)} times what the data sheet says. The trims allow for that. ` +
          "Check the profile's part, and the mode that firmware sets it to.",
    ],
  ];
  return messages.flatMap(([type, message]) => (message ? { type, message } : []));
}
