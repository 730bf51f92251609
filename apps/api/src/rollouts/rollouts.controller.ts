import { mapPage, RolloutService } from '#fleet';
import { Controller, Param, Query } from '@nestjs/common';
import { Who, type Caller } from '../auth/caller.js';
import { Route } from '../http/route.js';
import { PageQuery, pageSchema } from '../http/schemas.js';
import { presentProgress, presentRollout, progressSchema, rolloutSchema } from './rollout.views.js';

const control = (summary: string) => ({ access: 'admin', summary, returns: rolloutSchema }) as const;

@Controller()
export class RolloutsController {
  constructor(private readonly rollouts: RolloutService) {}

  @Route('GET /v1/rollouts', {
    access: 'read',
    summary: "Each profile's current rollout",
    returns: pageSchema(rolloutSchema),
  })
  async listRollouts(@Who() caller: Caller, @Query() page: PageQuery) {
    return mapPage(await this.rollouts.list(caller, page), presentRollout);
  }

  @Route('GET /v1/rollouts/:profile', {
    access: 'read',
    summary: "A profile's current rollout",
    returns: rolloutSchema,
  })
  async getRollout(@Who() caller: Caller, @Param('profile') profile: string) {
    return presentRollout(await this.rollouts.get(caller, profile));
  }

  @Route('GET /v1/rollouts/:profile/progress', {
    access: 'read',
    lane: 'report',
    summary: 'How many devices are planned for, delivered to and verified, and what a roll-back does',
    description: "It reads all of the rollout's updates, so it takes longer than the rollout's own counts.",
    returns: progressSchema,
  })
  async getRolloutProgress(@Who() caller: Caller, @Param('profile') profile: string) {
    return presentProgress(await this.rollouts.progress(caller, profile));
  }

  @Route('POST /v1/rollouts/:profile/pause', {
    ...control("Stop offering a profile's updates"),
    access: 'operate',
  })
  async pauseRollout(@Who() caller: Caller, @Param('profile') profile: string) {
    return presentRollout(await this.rollouts.command(caller, profile, 'pause'));
  }

  @Route(
    'POST /v1/rollouts/:profile/resume',
    control('Go on after a pause or a stop; after a roll-back, stage again'),
  )
  async resumeRollout(@Who() caller: Caller, @Param('profile') profile: string) {
    return presentRollout(await this.rollouts.command(caller, profile, 'resume'));
  }

  @Route('POST /v1/rollouts/:profile/widen', control('Open the next wave without waiting for proof'))
  async widenRollout(@Who() caller: Caller, @Param('profile') profile: string) {
    return presentRollout(await this.rollouts.command(caller, profile, 'widen'));
  }

  @Route('POST /v1/rollouts/:profile/approve', control('Approve every update that awaits it'))
  async approveRollout(@Who() caller: Caller, @Param('profile') profile: string) {
    return presentRollout(await this.rollouts.approve(caller, profile));
  }

  @Route(
    'POST /v1/rollouts/:profile/rollback',
    control('Halt, and take every device back to its state from before the rollout'),
  )
  async rollBackRollout(@Who() caller: Caller, @Param('profile') profile: string) {
    return presentRollout(await this.rollouts.command(caller, profile, 'rollBack'));
  }
}
