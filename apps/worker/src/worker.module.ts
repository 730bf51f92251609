import { ServicesModule } from '#fleet';
import { BullModule } from '@nestjs/bullmq';
import { Module, type OnModuleDestroy, type Type } from '@nestjs/common';
import { Brokers } from './brokers/brokers.js';
import { DOWNLINK_QUEUE, DownlinkProcessor } from './downlinks/downlink.processor.js';
import { DownlinkSweeper } from './downlinks/downlink.sweeper.js';
import { IntegrationKeeper } from './housekeeping/integration-keeper.js';
import { Housekeeper } from './housekeeping/housekeeper.js';
import { RefitProcessor } from './refit/refit.processor.js';
import { RefitSweeper } from './refit/refit.sweeper.js';
import { REPORT_QUEUE, ReportProcessor } from './reports/report.processor.js';
import { ReportSweeper } from './reports/report.sweeper.js';
import { Trials } from './trials/trials.js';
import { WEBHOOK_QUEUE, WebhookProcessor } from './webhooks/webhook.processor.js';
import { WebhookSweeper } from './webhooks/webhook.sweeper.js';

/** These can stop in any order. `Brokers` cannot, since a downlink in hand may need its connections. */
export const TASKS: Type<OnModuleDestroy>[] = [
  RefitProcessor,
  RefitSweeper,
  WebhookProcessor,
  WebhookSweeper,
  DownlinkProcessor,
  DownlinkSweeper,
  ReportProcessor,
  ReportSweeper,
  Housekeeper,
  IntegrationKeeper,
  Trials,
];

@Module({
  imports: [
    ServicesModule,
    BullModule.registerQueue({ name: WEBHOOK_QUEUE }, { name: DOWNLINK_QUEUE }, { name: REPORT_QUEUE }),
  ],
  providers: [...TASKS, Brokers],
})
export class WorkerModule {}
