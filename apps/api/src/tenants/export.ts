import { curvesOf } from '#control';
import { presentAlert, type ExportPart } from '#fleet';
import { presentAuditEntry } from '../audit/audit.views.js';
import { presentDevice } from '../devices/device.views.js';
import { presentImport } from '../files/import.views.js';
import { presentEvent, presentIntegration } from '../integrations/integration.views.js';
import { presentKey } from '../keys/key.views.js';
import { presentProvider } from '../people/people.views.js';
import { presentProfile } from '../profiles/profile.views.js';
import { presentIssued, presentTariff } from '../reports/issued.views.js';
import { presentRollout } from '../rollouts/rollout.views.js';
import { presentSigningSecret } from '../signing/signing.views.js';
import { presentSample } from '../telemetry/sample.views.js';
import { presentUpdateRecord } from '../updates/update.views.js';
import { presentDelivery, presentWebhook } from '../webhooks/webhook.views.js';
import { presentTenant } from './tenant.views.js';

const lines = (kind: string, items: unknown[]) =>
  items.map((data) => `${JSON.stringify({ kind, data })}\n`).join('');

function linesOf(part: ExportPart): string {
  switch (part.kind) {
    case 'tenant':
      return lines('tenant', [presentTenant(part.tenant)]);
    case 'keys':
      return lines('key', part.keys.map(presentKey));
    case 'identity-provider':
      return lines('identity-provider', [presentProvider(part.provider)]);
    case 'profile':
      return (
        lines('profile', [presentProfile(part.status.profile)]) +
        lines('rollout', [presentRollout(part.status)])
      );
    case 'device':
      return (
        lines('device', [presentDevice(part.listed)]) +
        lines('calibration', [{ device: part.listed.name, ...curvesOf(part.record) }])
      );
    case 'samples':
      return lines(
        'sample',
        part.samples.map((sample) => presentSample(part.device, sample)),
      );
    case 'updates':
      return lines(
        'update',
        part.updates.map(({ update, calibration }) => ({
          ...presentUpdateRecord(update, update.device),
          calibration,
        })),
      );
    case 'alerts':
      return lines('alert', part.alerts.map(presentAlert));
    case 'webhook':
      return lines('webhook', [presentWebhook(part.webhook)]);
    case 'deliveries':
      return lines('delivery', part.deliveries.map(presentDelivery));
    case 'integration':
      return lines('integration', [presentIntegration(part.status)]);
    case 'events':
      return lines('integration-event', part.events.map(presentEvent));
    case 'signing-secret':
      return lines('signing-secret', [presentSigningSecret(part.secret)]);
    case 'key-holders':
      return lines('key-holder', part.holders);
    case 'imports':
      return lines('import', part.imports.map(presentImport));
    case 'tariffs':
      return lines('tariff', part.tariffs.map(presentTariff));
    case 'issued-report':
      return lines('issued-report', [presentIssued(part.report)]);
    case 'report-meters':
      return lines(
        'report-meter',
        part.meters.map((line) => ({ report: part.reportId, ...(JSON.parse(line) as object) })),
      );
    case 'audit':
      return lines('audit', part.entries.map(presentAuditEntry));
  }
}

export async function* exportLines(parts: AsyncIterable<ExportPart>): AsyncGenerator<string> {
  for await (const part of parts) {
    const text = linesOf(part);
    if (text) yield text;
  }
  yield lines('end', [{}]);
}
