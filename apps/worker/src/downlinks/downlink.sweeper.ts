import {
  Database,
  DownlinkService,
  LOG,
  tenantsOwingDownlinks,
  unlessAborted,
  type LinkJob,
  type Log,
} from '#fleet';
import { InjectQueue } from '@nestjs/bullmq';
import { Inject, Injectable } from '@nestjs/common';
import type { Queue } from 'bullmq';
import { Periodic } from '../periodic.js';
import { DOWNLINK_JOB_OPTIONS, DOWNLINK_QUEUE } from './downlink.processor.js';

/** For each tenant. Most need no job, since most uplinks find no update due. */
const LINKS_A_TURN = 1000;

/** Gives a job to each device that has been heard and has something to get. Postgres holds what is owed. */
@Injectable()
export class DownlinkSweeper extends Periodic {
  constructor(
    private readonly database: Database,
    private readonly downlinks: DownlinkService,
    @InjectQueue(DOWNLINK_QUEUE) private readonly queue: Queue<LinkJob>,
    @Inject(LOG) log: Log,
  ) {
    super(250, log);
  }

  /** A tenant with a backlog gets further turns without a pause, or the pause would limit the rate of messages. */
  protected async round(stopping: AbortSignal): Promise<void> {
    for (let hasMore = true; hasMore && !stopping.aborted;) {
      hasMore = false;
      for (const tenantId of await this.database.forSystem(tenantsOwingDownlinks))
        if ((await this.turn(tenantId, stopping)) > LINKS_A_TURN / 2) hasMore = true;
    }
  }

  /** Gives the number of links that it has taken. */
  private async turn(tenantId: number, stopping: AbortSignal): Promise<number> {
    const { jobs, taken, backlog } = await this.downlinks.takeOwed(tenantId, LINKS_A_TURN);
    if (jobs.length === 0) return taken;
    // The shortest backlog goes first, so that one tenant's dead server holds up no other.
    const opts = { ...DOWNLINK_JOB_OPTIONS, priority: backlog };
    await unlessAborted(
      this.queue.addBulk(jobs.map((data) => ({ name: 'serve', data, opts: { ...opts, jobId: data.job } }))),
      stopping,
    );
    return taken;
  }
}
