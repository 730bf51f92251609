import { isObject } from '#devices';
import { ApiError, type ApiClient } from '#simulator';
import { isDeepStrictEqual } from 'node:util';
import type { ProfileOptions } from '../profile-options.js';
import { settingsOf } from '../profile-settings.js';

type Sections = Record<string, Record<string, unknown> | undefined>;

/** `--settings` over an existing profile, section by section. */
function laidOver({ rtc, sensor, charger, policy }: Sections, settings: unknown = {}): unknown {
  if (!isObject(settings)) return settings;
  const merged: Record<string, unknown> = { rtc, sensor, charger, policy, ...settings };
  for (const [name, section] of Object.entries({ rtc, policy }))
    if (isObject(merged[name])) merged[name] = { ...section, ...merged[name] };
  return merged;
}

/** Makes the profile if it is missing, and returns whether it did. An existing profile is never changed. */
export async function ensureProfile(api: ApiClient, name: string, options: ProfileOptions): Promise<boolean> {
  const path = `/v1/profiles/${encodeURIComponent(name)}`;
  const existing = await api.request<Sections>('GET', path).catch((error: unknown) => {
    if (error instanceof ApiError && error.status === 404) return undefined;
    throw error;
  });
  if (!existing) {
    await api.request(
      'PUT',
      path,
      settingsOf(options, `There is no profile "${name}". To make it, name its clock chip.`),
    );
    return true;
  }

  // Both are parsed, so that a family name equals its part and a default equals its absence.
  const has = settingsOf({ settings: laidOver(existing) }) as Sections;
  const asked = settingsOf({ ...options, settings: laidOver(existing, options.settings) }) as Sections;
  const text = (value: unknown) => (typeof value === 'string' ? value : (JSON.stringify(value) ?? 'unset'));
  for (const [section, settings] of Object.entries(asked)) {
    for (const [setting, value] of Object.entries(settings ?? {})) {
      const own = has[section]?.[setting];
      if (isDeepStrictEqual(own, value)) continue;
      const subject = section === 'rtc' ? setting : `${section}.${setting}`;
      throw new Error(
        `Profile "${name}" has ${subject} ${text(own)}, not ${text(value)}. Leave that option out, or name a new profile.`,
      );
    }
  }
  return false;
}
