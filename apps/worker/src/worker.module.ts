import { ServicesModule } from '#fleet';
import { BullModule } from '@nestjs/bullmq';
import { Module } from '@nestjs/common';
import { Housekeeper } from './housekeeping/housekeeper.js';
import { RefitProcessor } from './refit/refit.processor.js';
import { RefitSweeper } from './refit/refit.sweeper.js';
import { Trials } from './trials/trials.js';
import { WEBHOOK_QUEUE, WebhookProcessor } from './webhooks/webhook.processor.js';
import { WebhookSweeper } from './webhooks/webhook.sweeper.js';

@Module({
  imports: [ServicesModule, BullModule.registerQueue({ name: WEBHOOK_QUEUE })],
  providers: [RefitProcessor, RefitSweeper, WebhookProcessor, WebhookSweeper, Housekeeper, Trials],
})
export class WorkerModule {}
