import { temperatureGridC } from '#calibration';
import {
  clockDevice,
  clockSummarySchema,
  fittedToMs,
  HOLDS,
  managementSentences,
  openUpdate,
  updateInForce,
} from '#control';
import {
  chargerSectionSchema,
  correctionOf,
  factorySchema,
  formatTime,
  leavesTrim,
  sectionCorrection,
  timeSchema,
} from '#devices';
import { labelsOf, standingOf, STANDINGS, type DeviceDetail, type ListedDevice } from '#fleet';
import { z } from 'zod';
import { presentUpdateRecord, updateRecordSchema } from '../updates/update.views.js';

export const deviceSchema = z
  .object({
    id: z.string(),
    name: z.string().nullable().describe('What people call it'),
    labels: z.array(z.string()),
    profile: z.string(),
    group: z.string().nullable(),
    factory: factorySchema,
    replacements: z
      .array(z.object({ at: timeSchema, factoryBefore: factorySchema }))
      .describe('When other hardware took this id, oldest first'),
    newestSampleAt: timeSchema.nullable().describe('Of the samples that the fits use'),
    heardAt: timeSchema.describe('Wall time of the last sample or ack, or else of registration'),
    standing: z.enum(STANDINGS).describe("Against the policy's `maxOffsetS` and `maxErrorSPerDay`"),
    hold: z.enum(HOLDS).nullable().describe('Why it gets no new updates until an admin releases it'),
    alerts: z.array(z.string()).describe('Types of its alerts that are not cleared'),
    clock: clockSummarySchema
      .nullable()
      .describe('Estimates at `clockAt`; each is absent until the data tells it'),
    clockAt: timeSchema
      .nullable()
      .describe(
        'The time that `clock` and `standing` are for: `newestSampleAt`, or less than a day earlier if only temperatures have come since',
      ),
  })
  .meta({ id: 'Device' });

const correctionSchema = z.array(z.object({ tempC: z.number(), correctionPpm: z.number() }));

const tabulate = (correctionPpmAt: (tempC: number) => number) =>
  temperatureGridC(5).map((tempC) => ({ tempC, correctionPpm: correctionPpmAt(tempC) }));

export const deviceDetailSchema = deviceSchema
  .extend({
    dueUpdate: updateRecordSchema
      .nullable()
      .describe('Due or awaiting approval. Reading it here does not pull it.'),
    inForce: updateRecordSchema.nullable().describe('The last update known to have taken effect'),
    chargerAwaitingApproval: chargerSectionSchema
      .nullable()
      .describe('A safe setting that widens the charging window'),
    management: z.string().describe('What sets the clock, and what was found in it, in plain sentences'),
    correction: correctionSchema.describe(
      "The trim in force, decoded from its registers, by the firmware's temperature. Until an update writes one, the trim as it was found.",
    ),
    dueCorrection: correctionSchema.nullable().describe('The same for `dueUpdate`, if that writes a trim'),
  })
  .meta({ id: 'DeviceDetail' });

export function presentDevice(device: ListedDevice): z.infer<typeof deviceSchema> {
  const { name, profile, groupName, factory, hold, alerts, summary } = device;
  return {
    id: name,
    name: device.title,
    labels: labelsOf(device),
    profile,
    group: groupName,
    factory,
    replacements: (device.replaced ?? []).map((old) => ({
      at: formatTime(old.untilMs)!,
      factoryBefore: old.factory,
    })),
    newestSampleAt: formatTime(device.newestAtMs),
    heardAt: formatTime(device.heardAtMs)!,
    standing: standingOf(device.urgency),
    hold,
    alerts,
    // Parsed, to leave out what the summary holds for the service's own use.
    clock: summary && clockSummarySchema.parse(summary),
    clockAt: formatTime(fittedToMs(device)),
  };
}

export function presentDetail({ record, listed }: DeviceDetail): z.infer<typeof deviceDetailSchema> {
  const { name } = listed;
  const [due, inForce] = [openUpdate(record), updateInForce(record)];
  const correctionPpmAt =
    inForce && !leavesTrim(inForce.config.rtc)
      ? sectionCorrection(inForce.config.rtc)
      : correctionOf(clockDevice(record), undefined);
  return {
    ...presentDevice(listed),
    dueUpdate: due ? presentUpdateRecord(due, name) : null,
    inForce: inForce ? presentUpdateRecord(inForce, name) : null,
    chargerAwaitingApproval: record.state.chargerAwaiting,
    management: managementSentences(record),
    correction: tabulate(correctionPpmAt),
    dueCorrection: due && !leavesTrim(due.config.rtc) ? tabulate(sectionCorrection(due.config.rtc)) : null,
  };
}
