import { Database, LOG, runningReports, unlessAborted, type Log, type ReportJob } from '#fleet';
import { InjectQueue } from '@nestjs/bullmq';
import { Inject, Injectable } from '@nestjs/common';
import type { Queue } from 'bullmq';
import { Periodic } from '../periodic.js';
import { REPORT_JOB_OPTIONS, REPORT_QUEUE } from './report.processor.js';

/** Gives each tenant's oldest running report a job. The job has the report's id, so it is never doubled. */
@Injectable()
export class ReportSweeper extends Periodic {
  constructor(
    private readonly database: Database,
    @InjectQueue(REPORT_QUEUE) private readonly queue: Queue<ReportJob>,
    @Inject(LOG) log: Log,
  ) {
    super(1000, log);
  }

  protected async round(stopping: AbortSignal): Promise<void> {
    const running = await this.database.forSystem(runningReports);
    const jobs = running.map((data) => ({
      name: 'work',
      data,
      opts: { ...REPORT_JOB_OPTIONS, jobId: data.id },
    }));
    if (jobs.length > 0) await unlessAborted(this.queue.addBulk(jobs), stopping);
  }
}
