import { tariffSchema, type Tariff } from '#calibration';
import { timeSchema } from '#devices';
import { headingOf, REPORT_STATES, type IssuedReport } from '#fleet';
import { findingsSchema } from '#reports';
import { z } from 'zod';

export const savedTariffSchema = z
  .object({ name: z.string(), ...tariffSchema.shape })
  .meta({ id: 'SavedTariff' });

export function presentTariff({
  name,
  tariff,
}: {
  name: string;
  tariff: Tariff;
}): z.infer<typeof savedTariffSchema> {
  return { name, ...tariff };
}

export const issuedReportSchema = z
  .object({
    id: z.string(),
    number: z.int().describe('Counted from 1 in each tenant, with no gaps'),
    state: z.enum(REPORT_STATES).describe('The totals cover only some of the meters until it is `issued`'),
    progress: z.number().describe('From 0 to 1'),
    tenant: z.string(),
    author: z.string().describe("As the audit log's `actor`"),
    authorName: z.string().nullable(),
    orderedAt: timeSchema.describe('The limits and the tariff are those of this moment'),
    issuedAt: timeSchema.nullable(),
    sha256: z.string().nullable().describe("Of the report's document, in hex"),
    savedTariff: z.string().nullable().describe('The name under which its tariff was saved'),
    ...findingsSchema.shape,
  })
  .meta({ id: 'IssuedReport' });

/** Devices come and go while a report is made, so only the end of the work says 1. */
const NEARLY_DONE = 0.99;

export function presentIssued(report: IssuedReport): z.infer<typeof issuedReportSchema> {
  const { state, sha256, findings, expectedMeters } = report;
  const progress = state === 'issued' ? 1 : Math.min(NEARLY_DONE, findings.summary.meters / expectedMeters);
  return { state, progress, sha256, ...headingOf(report) };
}
