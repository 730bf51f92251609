import { fleetCrystalCurve, fleetSensorCurve, profileSettingsSchema, type ProfileSettings } from '#devices';
import { mapPage, ProfileService } from '#fleet';
import { Body, Controller, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { Who, type Caller } from '../auth/caller.js';
import { Route } from '../http/route.js';
import { PageQuery, pageSchema } from '../http/schemas.js';
import { learnedSchema, presentProfile, profileSchema } from './profile.views.js';

// What was read may be sent back as it is; the name in the path is the one that counts.
const profileBodySchema = profileSettingsSchema.safeExtend({
  name: z.string().optional().describe('Ignored'),
  warnings: z.array(z.string()).optional().describe('Ignored'),
});

type ProfileBody = ProfileSettings & { name?: string; warnings?: string[] };

function settingsOf(body: ProfileBody): ProfileSettings {
  const settings = { ...body };
  delete settings.name;
  delete settings.warnings;
  return settings;
}

const changeSchema = z
  .object({
    devices: z.int().describe('In the profile'),
    newHardware: z
      .boolean()
      .describe('Every device is fitted again from its first sample, and a new rollout begins'),
    withdrawn: z.int().describe('Open updates that are withdrawn'),
    approved: z.int().describe('Updates that stop waiting for approval'),
    firstWave: z
      .int()
      .describe('The most devices that get an update for the new hardware before any is verified'),
    resumes: z.boolean().describe('The rollout is halted now, and the new one would run'),
  })
  .meta({ id: 'ProfileChange' });

@Controller()
export class ProfilesController {
  constructor(private readonly profiles: ProfileService) {}

  @Route('PUT /v1/profiles/:name', {
    access: 'admin',
    summary: 'Make or replace a profile: one hardware design and its policy',
    description: 'A change to the hardware settings refits every device and stages the updates again.',
    returns: profileSchema,
  })
  async putProfile(
    @Who() caller: Caller,
    @Param('name') name: string,
    @Body({ schema: profileBodySchema }) body: ProfileBody,
  ) {
    const settings = settingsOf(body);
    await this.profiles.put(caller, name, settings);
    return presentProfile({ name, settings });
  }

  @Route('POST /v1/profiles/:name/preview', {
    access: 'admin',
    summary: "What these settings would do to a profile's devices; it changes nothing",
    returns: changeSchema,
  })
  previewProfile(
    @Who() caller: Caller,
    @Param('name') name: string,
    @Body({ schema: profileBodySchema }) body: ProfileBody,
  ) {
    return this.profiles.preview(caller, name, settingsOf(body));
  }

  @Route('GET /v1/profiles', { access: 'read', summary: 'List profiles', returns: pageSchema(profileSchema) })
  async listProfiles(@Who() caller: Caller, @Query() page: PageQuery) {
    return mapPage(await this.profiles.list(caller, page), presentProfile);
  }

  @Route('GET /v1/profiles/:name', { access: 'read', summary: 'Read a profile', returns: profileSchema })
  async getProfile(@Who() caller: Caller, @Param('name') name: string) {
    return presentProfile(await this.profiles.get(caller, name));
  }

  @Route('GET /v1/profiles/:name/calibration', {
    access: 'read',
    summary: 'What a profile has learned from its devices',
    returns: learnedSchema,
  })
  async getProfileCalibration(@Who() caller: Caller, @Param('name') name: string) {
    const { devices, crystal, sensor, settings } = await this.profiles.getWithSize(caller, name);
    return {
      devices,
      learnedFrom: crystal?.devices ?? 0,
      rtc: {
        curve: fleetCrystalCurve(crystal?.fleet, settings.rtc),
        dataSheet: fleetCrystalCurve(undefined, settings.rtc),
      },
      sensor: settings.sensor && fleetSensorCurve(sensor?.fleet, settings.sensor),
    };
  }

  @Route('DELETE /v1/profiles/:name', { access: 'admin', summary: 'Delete a profile that has no devices' })
  deleteProfile(@Who() caller: Caller, @Param('name') name: string) {
    return this.profiles.delete(caller, name);
  }
}
