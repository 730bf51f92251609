import { Global, Module } from '@nestjs/common';
import { AlertService } from './alert.service.js';
import { CorrectionService } from './correction.service.js';
import { DeviceService } from './device.service.js';
import { ExportService } from './export.service.js';
import { DownlinkService } from './downlink.service.js';
import { IntegrationService } from './integration.service.js';
import { IssuedReportService } from './issued-report.service.js';
import { NetworkService } from './network.service.js';
import { KeyService } from './key.service.js';
import { ProfileService } from './profile.service.js';
import { ReportService } from './report.service.js';
import { RolloutService } from './rollout.service.js';
import { SessionService } from './session.service.js';
import { SigningService } from './signing.service.js';
import { TariffService } from './tariff.service.js';
import { TelemetryService } from './telemetry.service.js';
import { TenantService } from './tenant.service.js';
import { UpdateService } from './update.service.js';
import { WebhookService } from './webhook.service.js';
import { FleetGauges } from './fleet-gauges.js';
import { ServiceTotals } from './service-totals.js';
import { TenantDirectory } from './tenant-directory.js';

const providers = [
  AlertService,
  CorrectionService,
  DeviceService,
  ExportService,
  DownlinkService,
  IntegrationService,
  IssuedReportService,
  KeyService,
  NetworkService,
  ProfileService,
  ReportService,
  RolloutService,
  SessionService,
  SigningService,
  TariffService,
  TelemetryService,
  TenantService,
  UpdateService,
  WebhookService,
  FleetGauges,
  ServiceTotals,
  TenantDirectory,
];

/** All that a transport needs. */
@Global()
@Module({ providers, exports: providers })
export class ServicesModule {}
