// What one uplink holds, by its port: Trimtab's own form, TS003, or whatever the server's codec has decoded.
import { InputError } from '#calibration';
import { decodeUplink, type DeviceUplink, type Readings, type TimedReadings } from '#devices';
import type { Uplink } from '../network.js';
import { CLOCK_SYNC_PORT, type IntegrationSettings } from '../settings.js';
import { readSyncRequest, type SyncRequest } from './clock-sync.js';
import { mappedReadings, offsetOf } from './mapped-fields.js';

export interface Contents {
  /** Those of the uplink's own time. */
  readings: Readings;
  earlier: TimedReadings[];
  /** By the low byte of their addresses, which only the device's profile can turn into names. */
  registers?: DeviceUplink['registers'];
  ack?: Pick<NonNullable<DeviceUplink['ack']>, 'status' | 'version'> & { atMs: number };
  request?: SyncRequest;
  /** Its bytes hold the device's time, so the same bytes again are a retransmission. */
  holdsClock?: boolean;
  /** Why something in it could not be read. */
  faults: string[];
}

const NOTHING: Contents = { readings: {}, earlier: [], faults: [] };

function ownContents(uplink: Uplink): Contents {
  const { clockMs, temperatures = [], registers, ack, ...readings } = decodeUplink(uplink.bytes);
  const agoMs = (ageS: number) => Math.round(uplink.atMs - uplink.airtimeMs - 1000 * ageS);
  return {
    readings: { ...readings, ...(clockMs !== undefined && { offsetMs: offsetOf(clockMs, uplink) }) },
    earlier: temperatures.map(({ ageS, tempC }) => ({ atMs: agoMs(ageS), tempC })),
    registers,
    holdsClock: clockMs !== undefined,
    // Before the uplink's own reading, which would otherwise count as taken before the update.
    ack: ack && {
      status: ack.status,
      version: ack.version,
      atMs: Math.min(agoMs(ack.ageS), uplink.atMs - 1),
    },
    faults: [],
  };
}

export function hasReading({ readings, earlier, registers, request }: Contents): boolean {
  return Object.keys(readings).length > 0 || earlier.length > 0 || (registers ?? request) !== undefined;
}

export function contentsOf(uplink: Uplink, { port, fields }: IntegrationSettings): Contents {
  const mapped = () => ({ ...NOTHING, ...mappedReadings(uplink, fields) });
  try {
    if (uplink.port === CLOCK_SYNC_PORT) {
      const request = readSyncRequest(uplink);
      return { ...NOTHING, request, holdsClock: request !== undefined };
    }
    return uplink.port === port ? ownContents(uplink) : mapped();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // Another maker's device may use our port for a form of its own.
    const instead = uplink.port === port ? mapped() : NOTHING;
    return hasReading(instead)
      ? instead
      : { ...NOTHING, faults: [`On port ${uplink.port}, ${error.message}`] };
  }
}
