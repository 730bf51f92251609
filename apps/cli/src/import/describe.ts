import type { Obstacle } from '#control';
import { hasTrim, leavesTrim, type DeviceConfig } from '#devices';
import type { ApiClient } from '#simulator';
import { describeShift, describeTrim } from '../describe-trim.js';
import { explainObstacle, type Whose } from './obstacles.js';

interface Calibration {
  rtc?: { method: string; curve: { tempC: number; errorPpm: number; sigmaPpm: number }[] } | null;
}

type Content = DeviceConfig & { shiftMs?: number };

interface Device extends Whose {
  dueUpdate: (Content & { id: string; version: number; state: string }) | null;
  clock: { rateSPerDay?: number; rateSigmaSPerDay?: number } | null;
}

interface Preview {
  obstacle: Obstacle | null;
  update: Content | null;
}

/** A device's curve, its due registers or why there are none, and its open alerts, as lines of text. */
export async function describeDevice(api: ApiClient, id: string): Promise<string[]> {
  const path = `/v1/devices/${encodeURIComponent(id)}`;
  // Not from the gateways' list: reading an update there counts as having pulled it.
  const [device, { rtc }, alerts] = await Promise.all([
    api.request<Device>('GET', path),
    api.request<Calibration>('GET', `${path}/calibration`),
    api.list<{ type: string; status: string; message: string }>('/v1/alerts', { device: id }),
  ]);
  return [
    ...(rtc ? describeCurve(id, rtc) : [`${id}: no crystal curve yet`]),
    '',
    ...(device.dueUpdate
      ? describeUpdate(device.dueUpdate)
      : describeNoUpdate(device, await api.request<Preview>('GET', `${path}/preview`))),
    ...alerts
      .filter(({ status }) => status === 'open')
      .map(({ type, message }) => `Alert ${type}: ${message}`),
  ];
}

function describeCurve(id: string, { method, curve }: NonNullable<Calibration['rtc']>): string[] {
  const row = (...cells: string[]): string => cells.map((cell) => cell.padStart(11)).join('');
  return [
    `${id}: crystal error (${method}; positive runs fast)`,
    row('temp C', 'error ppm', 'sigma ppm'),
    ...curve.map((point) => row(String(point.tempC), point.errorPpm.toFixed(2), point.sigmaPpm.toFixed(2))),
  ];
}

function describeContent(lead: string, { rtc, sensor, charger, shiftMs }: Content): string[] {
  return [
    ...(leavesTrim(rtc)
      ? [`${lead}:`, '  leaves the trim as it was found']
      : [`${lead} (${rtc.part}, ${rtc.mode} mode):`, ...describeTrim(rtc)]),
    ...(sensor ? [`  carries constants for the sensor ${sensor.part}`] : []),
    ...(charger ? [`  carries the setting of the charger ${charger.part}`] : []),
    ...(shiftMs ? [`  ${describeShift(shiftMs)}`] : []),
  ];
}

function describeUpdate(update: NonNullable<Device['dueUpdate']>): string[] {
  const { id, version, state } = update;
  if (state !== 'awaiting-approval') return describeContent(`Update ${version} is due`, update);
  return [
    ...describeContent(`Update ${version} awaits approval`, update),
    `To approve it: POST /v1/updates/${id}/approve`,
  ];
}

function describeNoUpdate(device: Device, { obstacle, update }: Preview): string[] {
  if (obstacle && update) {
    const [cause, cure] = explainObstacle(obstacle, device);
    return [`No update is due: ${cause}.`, cure, ...describeContent('This would be sent', update)];
  }
  const { rateSPerDay, rateSigmaSPerDay = 0 } = device.clock ?? {};
  if (rateSPerDay === undefined)
    return [
      "No update is due: the clock's rate is not known. That takes readings of a running clock at two times or more.",
    ];
  const rate = `The clock's rate is ${rateSPerDay.toFixed(2)} s/day (sigma ${rateSigmaSPerDay.toFixed(2)}).`;
  if (!update)
    return [
      `No update is due: the last one did not work as expected, and later readings must explain that. ${rate}`,
    ];
  if (leavesTrim(update.rtc) && !update.shiftMs) {
    const cause = !hasTrim(update.rtc)
      ? "the part has no trim, and no shift is called for within the profile's maxShiftMs"
      : 'the readings do not yet show that a first trim would do better than the one found; import a longer log';
    return [`No update is due: ${cause}. ${rate}`];
  }
  return [
    `No update is due: one would gain too little. ${rate}`,
    ...describeContent('The best setting would be', update),
  ];
}
