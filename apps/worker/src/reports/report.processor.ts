import { isDatabaseAway, IssuedReportService, LOG, type Log, type ReportJob } from '#fleet';
import { Processor, WorkerHost } from '@nestjs/bullmq';
import { Inject, type OnModuleDestroy } from '@nestjs/common';
import type { Job, JobsOptions } from 'bullmq';

export const REPORT_QUEUE = 'reports';

export const REPORT_JOB_OPTIONS = {
  attempts: 3,
  backoff: { type: 'exponential', delay: 1000 },
  removeOnComplete: true,
  removeOnFail: true,
} satisfies JobsOptions;

/** A job then ends, and the report's next one goes to the back of the queue, so that tenants take turns. */
const TURN_MS = 5000;

@Processor(REPORT_QUEUE)
export class ReportProcessor extends WorkerHost implements OnModuleDestroy {
  private isStopping = false;

  constructor(
    private readonly reports: IssuedReportService,
    @Inject(LOG) private readonly log: Log,
  ) {
    super();
  }

  async process({ data, attemptsMade }: Job<ReportJob>): Promise<void> {
    const untilMs = Date.now() + TURN_MS;
    try {
      await this.reports.work(data, () => !this.isStopping && Date.now() < untilMs);
    } catch (err) {
      // After an outage the report is still running, and gets a new job.
      if (isDatabaseAway(err)) return;
      this.log.error({ err, report: data.id }, 'A step of a report failed');
      if (attemptsMade + 1 >= REPORT_JOB_OPTIONS.attempts) await this.reports.giveUp(data);
      throw err;
    }
  }

  async onModuleDestroy(): Promise<void> {
    this.isStopping = true;
    await this.worker.close();
  }
}
