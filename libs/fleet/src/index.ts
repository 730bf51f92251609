export { unlessAborted } from './common/abort.js';
export { SERVICE_ACTOR } from './common/actor.js';
export { CONFIG, type ServiceConfig } from './common/config.js';
export { BusyError, NotFoundError } from './common/errors.js';
export { createLog, LOG, nestLogger, type Log } from './common/log.js';
export { keyAfter, mapPage, numberKey, pageOf } from './common/paging.js';
export { hashOf } from './common/secrets.js';
export { mapInSlices } from './common/slices.js';
export { guardOf, resolveTarget, type TargetRules } from './common/webhook-target.js';
export { withDatabase, withDataSource } from './database/data-source.js';
export { Database } from './database/database.js';
export { faultOf, isDatabaseAway } from './database/failures.js';
export { FAULT_WORDS } from './database/outages.js';
export { prepareDatabase } from './database/prepare.js';
export { NO_TIME_OUTS } from './database/time-outs.js';
export { ALERT_STATUSES } from './entities/alert.entity.js';
export {
  actorOfKey,
  ApiKey,
  PERSON_ROLES,
  ROLES,
  type Person,
  type Role,
  type Session,
  type UserKey,
} from './entities/api-key.entity.js';
export { labelsOf } from './entities/device.entity.js';
export { AuditEntry } from './entities/audit-entry.entity.js';
export { EVENT_OUTCOMES, type IntegrationEvent } from './entities/integration-event.entity.js';
export type { IdentityProvider } from './entities/identity-provider.entity.js';
export { Integration } from './entities/integration.entity.js';
export { CONNECTION_STATES, type BrokerSlot } from './entities/broker-slot.entity.js';
export { REPORT_STATES, type IssuedReport } from './entities/issued-report.entity.js';
export { ProfileEntity } from './entities/profile.entity.js';
export { DERIVED_ENTITIES } from './entities/tables.js';
export { Tenant } from './entities/tenant.entity.js';
export { UpdateEntity } from './entities/update.entity.js';
export {
  DELIVERY_STATES,
  WEBHOOK_EVENTS,
  WebhookDelivery,
  type DeliveryAttempt,
} from './entities/webhook-delivery.entity.js';
export { overlappingSecrets, Webhook } from './entities/webhook.entity.js';
export { FleetModule } from './fleet.module.js';
export { REFIT_QUEUE, RefitQueue } from './queues/refit-queue.js';
export { QueueFault, runTrial, takeTrials, trialQueueOf } from './queues/trial.js';
export { loadBatch } from './records/batch.js';
export { deferWherePossible } from './records/defer.js';
export { storeLessons } from './records/lessons.js';
export type { StoredRecord } from './records/load.js';
export { releaseWaiting, stepProfileMarks } from './records/profile-marks.js';
export { storeOutcomes } from './records/store.js';
export type { AlertFilter } from './repositories/alert-list.js';
export { alertSchema, presentAlert } from './repositories/alert.view.js';
export {
  SlotLeases,
  type LeasedSlot,
  type SlotKey,
  type SlotStatus,
} from './repositories/broker-slot.repository.js';
export { standingOf, STANDINGS, type DeviceFilter, type ListedDevice } from './repositories/device-list.js';
export { DEVICE_SORTS } from './repositories/device-order.js';
export { FleetTransaction } from './repositories/fleet-transaction.js';
export { expiryMs } from './repositories/history-expiry.js';
export { claimUntidyTenants } from './repositories/housekeeping.repository.js';
export type { ListedImport } from './repositories/import.repository.js';
export { untidyIntegrations } from './repositories/integration.repository.js';
export { runningReports } from './repositories/issued-report.repository.js';
export { tenantsOwingDownlinks } from './repositories/link.repository.js';
export { tenantsWithWork, type Pending, type TenantWork } from './repositories/pending.repository.js';
export type { ProgressCounts } from './repositories/rollout-progress.js';
export { endOfDayMs } from './repositories/sample.repository.js';
export type { CountedSecret } from './repositories/signing.repository.js';
export { PLAN_TIMES, type DueDevice } from './repositories/sync-plan.js';
export type { NamedUpdate } from './repositories/update.repository.js';
export { tenantsOwingDeliveries } from './repositories/webhook.repository.js';
export { ackSchema } from './services/acknowledge.js';
export { AlertService } from './services/alert.service.js';
export { CorrectionService } from './services/correction.service.js';
export { DeviceService, type DeviceDetail } from './services/device.service.js';
export { ExportService, type ExportPart } from './services/export.service.js';
export { firstStart } from './services/first-start.js';
export { FleetGauges } from './services/fleet-gauges.js';
export { ingest } from './services/ingest.js';
export { DownlinkService, NetworkFault, type LinkJob } from './services/downlink.service.js';
export { IntegrationService, type IntegrationStatus } from './services/integration.service.js';
export { NetworkService, rowsIn, type Incoming } from './services/network.service.js';
export { presentUpdate } from './services/pull.js';
export { headingOf, IssuedReportService, type ReportJob } from './services/issued-report.service.js';
export { KeyService } from './services/key.service.js';
export { ProfileService } from './services/profile.service.js';
export { registrationSchema } from './services/register.js';
export { ReportService, type ReportRequest } from './services/report.service.js';
export { RolloutService, type RolloutStatus } from './services/rollout.service.js';
export { ServiceTotals, TOTALS } from './services/service-totals.js';
export type { Caller } from './services/service.js';
export { ServicesModule } from './services/services.module.js';
export { SessionService } from './services/session.service.js';
export { SigningService } from './services/signing.service.js';
export { TariffService } from './services/tariff.service.js';
export { TelemetryService } from './services/telemetry.service.js';
export { TenantDirectory } from './services/tenant-directory.js';
export type { KeyInUse } from './services/key-finder.js';
export { TenantService } from './services/tenant.service.js';
export { UpdateService } from './services/update.service.js';
export { WebhookService } from './services/webhook.service.js';
export { sql, trusted } from './sql/sql.js';
