import { mapPage, TenantService } from '#fleet';
import { Controller, Query } from '@nestjs/common';
import { Who, type Caller } from '../auth/caller.js';
import { NameField } from '../http/fields.js';
import { Route } from '../http/route.js';
import { DevicePageQuery, pageSchema } from '../http/schemas.js';
import { entrySchema, presentAuditEntry } from './audit.views.js';

class AuditQuery extends DevicePageQuery {
  @NameField({ optional: true, description: 'Only those of this profile' }) profile?: string;
  @NameField({ optional: true, example: 'update.issued' }) action?: string;
  @NameField({ optional: true, example: 'service' }) actor?: string;
}

@Controller()
export class AuditController {
  constructor(private readonly tenant: TenantService) {}

  @Route('GET /v1/audit', {
    access: 'read',
    summary: "Who did what and when, the service's own decisions included; newest first",
    returns: pageSchema(entrySchema),
  })
  async listAudit(@Who() caller: Caller, @Query() query: AuditQuery) {
    return mapPage(await this.tenant.auditLog(caller, query, query), presentAuditEntry);
  }
}
