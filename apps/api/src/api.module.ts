import { ServicesModule } from '#fleet';
import { Module } from '@nestjs/common';
import { APP_FILTER, APP_GUARD, APP_PIPE } from '@nestjs/core';
import { AlertsController } from './alerts/alerts.controller.js';
import { AuditController } from './audit/audit.controller.js';
import { AccessGuard } from './auth/access.js';
import { Authenticator } from './auth/authenticator.js';
import { RateLimiter } from './auth/rate-limiter.js';
import { ConsoleModule } from './console/console.module.js';
import { CorrectionsController } from './corrections/corrections.controller.js';
import { DeviceControlsController } from './devices/device-controls.controller.js';
import { DevicesController } from './devices/devices.controller.js';
import { ClockFitController } from './files/clock-fit.controller.js';
import { ExportsController } from './files/exports.controller.js';
import { ImportsController } from './files/imports.controller.js';
import { NtcFitController } from './files/ntc-fit.controller.js';
import { HeadersController } from './firmware/headers.controller.js';
import { PoolModule } from './heavy/pool.module.js';
import { ProblemFilter } from './http/problems.js';
import { InputPipe } from './http/validation.js';
import { IntegrationsController } from './integrations/integrations.controller.js';
import { KeysController } from './keys/keys.controller.js';
import { MetricsController } from './metrics/metrics.controller.js';
import { OtaController } from './ota/ota.controller.js';
import { PartsController } from './parts/parts.controller.js';
import { PeopleController } from './people/people.controller.js';
import { SignIn } from './people/sign-in.js';
import { ProfilesController } from './profiles/profiles.controller.js';
import { IssuedReportsController } from './reports/issued-reports.controller.js';
import { ReportsController } from './reports/reports.controller.js';
import { TariffsController } from './reports/tariffs.controller.js';
import { RolloutsController } from './rollouts/rollouts.controller.js';
import { SigningController } from './signing/signing.controller.js';
import { StatusController } from './status/status.controller.js';
import { TelemetryController } from './telemetry/telemetry.controller.js';
import { OwnTenantController } from './tenants/own-tenant.controller.js';
import { TenantsController } from './tenants/tenants.controller.js';
import { ToolsModule } from './tools/tools.module.js';
import { UpdatesController } from './updates/updates.controller.js';
import { WebhooksController } from './webhooks/webhooks.controller.js';

@Module({
  imports: [ServicesModule, PoolModule, ToolsModule, ConsoleModule],
  controllers: [
    StatusController,
    TenantsController,
    KeysController,
    PeopleController,
    SigningController,
    ProfilesController,
    DevicesController,
    DeviceControlsController,
    TelemetryController,
    CorrectionsController,
    OtaController,
    UpdatesController,
    RolloutsController,
    AlertsController,
    AuditController,
    OwnTenantController,
    WebhooksController,
    IntegrationsController,
    MetricsController,
    PartsController,
    ReportsController,
    IssuedReportsController,
    TariffsController,
    ImportsController,
    ExportsController,
    NtcFitController,
    ClockFitController,
    HeadersController,
  ],
  providers: [
    Authenticator,
    RateLimiter,
    SignIn,
    { provide: APP_GUARD, useClass: AccessGuard },
    { provide: APP_PIPE, useClass: InputPipe },
    { provide: APP_FILTER, useClass: ProblemFilter },
  ],
})
export class ApiModule {}
