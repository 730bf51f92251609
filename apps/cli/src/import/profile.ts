import { ApiError, type ApiClient } from '#simulator';

/** The clock settings that the command line can give. */
export interface RtcOptions {
  part?: string;
  mode?: string;
  maxShiftMs?: number;
  resolutionMs?: number;
}

/** Makes the profile if it is missing, and returns whether it did. An existing profile is never changed. */
export async function ensureProfile(api: ApiClient, name: string, wanted: RtcOptions): Promise<boolean> {
  const path = `/v1/profiles/${encodeURIComponent(name)}`;
  const existing = await api.request<{ rtc: RtcOptions }>('GET', path).catch((error: unknown) => {
    if (error instanceof ApiError && error.status === 404) return undefined;
    throw error;
  });

  if (!existing) {
    if (!wanted.part) {
      throw new Error(
        `There is no profile "${name}". To make it, name its clock chip: --part mcp79410 --mode table`,
      );
    }
    await api.request('PUT', path, { rtc: wanted });
    return true;
  }

  for (const setting of Object.keys(wanted) as (keyof RtcOptions)[]) {
    const [has, asked] = [existing.rtc[setting], wanted[setting]];
    if (asked !== undefined && asked !== has) {
      throw new Error(
        `Profile "${name}" has ${setting} ${has}, not ${asked}. Leave that option out, or name a new profile.`,
      );
    }
  }
  return false;
}
