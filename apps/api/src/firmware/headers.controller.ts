import { ConflictError, openUpdate, updateInForce } from '#control';
import { cHeader, fleetSensorSection, fleetTrim } from '#devices';
import { DeviceService, ProfileService } from '#fleet';
import { Controller, Param, StreamableFile } from '@nestjs/common';
import { Who, type Caller } from '../auth/caller.js';
import { Route } from '../http/route.js';

const C_SOURCE = 'text/x-c';

const header = (summary: string, description: string) =>
  ({ access: 'read', summary, description, returns: C_SOURCE }) as const;

function download(source: string): StreamableFile {
  return new StreamableFile(Buffer.from(source), {
    type: C_SOURCE,
    disposition: 'attachment; filename="trimtab_tables.h"',
  });
}

@Controller()
export class HeadersController {
  constructor(
    private readonly devices: DeviceService,
    private readonly profiles: ProfileService,
  ) {}

  @Route(
    'GET /v1/devices/:id/tables.h',
    header(
      "A device's tables as a C header",
      'From its waiting update, or else the one in force. It holds no shift, and does not count as a pull.',
    ),
  )
  async getDeviceHeader(@Who() caller: Caller, @Param('id') id: string) {
    const record = await this.devices.record(caller, id);
    const update = openUpdate(record) ?? updateInForce(record);
    if (!update)
      throw new ConflictError("The device has had no update yet; its profile's header is the best there is");
    return download(cHeader(`device ${id}`, update.version, update.config));
  }

  @Route(
    'GET /v1/profiles/:name/tables.h',
    header(
      "A profile's average tables as a C header",
      'Method 2: what suits a unit of which nothing is known. A fixed trim is the one for 25 C.',
    ),
  )
  async getProfileHeader(@Who() caller: Caller, @Param('name') name: string) {
    const { crystal, sensor, settings } = await this.profiles.get(caller, name);
    const average = {
      rtc: fleetTrim(crystal?.fleet, settings.rtc),
      sensor: settings.sensor && fleetSensorSection(sensor?.fleet, settings.sensor),
    };
    return download(cHeader(`profile ${name}`, 0, average));
  }
}
