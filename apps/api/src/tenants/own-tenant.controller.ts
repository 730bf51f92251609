import { ExportService, TenantService } from '#fleet';
import { Body, Controller, StreamableFile } from '@nestjs/common';
import { Readable } from 'node:stream';
import { Who, type Caller } from '../auth/caller.js';
import { IntField, ZoneField } from '../http/fields.js';
import { Route } from '../http/route.js';
import { exportLines } from './export.js';
import { presentTenant, tenantSchema } from './tenant.views.js';

class TenantSettings {
  @ZoneField({
    optional: true,
    nullable: true,
    description: 'The IANA zone in which the console shows times; null is UTC',
  })
  zone?: string | null;

  @IntField(1, 36_500, {
    optional: true,
    nullable: true,
    description: 'Samples dated further back are deleted; null keeps them for ever',
  })
  retentionDays?: number | null;

  @IntField(1, 36_500, {
    optional: true,
    nullable: true,
    description:
      'Older updates, cleared alerts and imports are deleted once nothing depends on them; null keeps them for ever',
  })
  historyRetentionDays?: number | null;

  // The least is long, so that whoever has an admin key cannot soon erase what they did with it.
  @IntField(30, 36_500, {
    optional: true,
    nullable: true,
    description: 'Older audit entries are deleted, except changes of retention; null keeps them for ever',
  })
  auditRetentionDays?: number | null;
}

@Controller()
export class OwnTenantController {
  constructor(
    private readonly tenant: TenantService,
    private readonly exports: ExportService,
  ) {}

  @Route('GET /v1/tenant', { access: 'read', summary: "The key's own tenant", returns: tenantSchema })
  async getOwnTenant(@Who() caller: Caller) {
    return presentTenant(await this.tenant.get(caller));
  }

  @Route('PATCH /v1/tenant', {
    access: 'admin',
    summary: "Set the tenant's time zone, and how long samples, history and audit entries are kept",
    returns: tenantSchema,
  })
  async changeOwnTenant(@Who() caller: Caller, @Body() settings: TenantSettings) {
    return presentTenant(await this.tenant.change(caller, settings));
  }

  @Route('GET /v1/tenant/export', {
    access: 'admin',
    summary: 'Everything that the tenant has, as JSON Lines',
    description:
      'Each line is `{"kind", "data"}`, with `data` as the API shows that kind elsewhere. A whole export ends with the kind `end`. Secrets are left out.',
    returns: 'application/x-ndjson',
  })
  exportOwnTenant(@Who() caller: Caller) {
    return new StreamableFile(Readable.from(exportLines(this.exports.everything(caller))), {
      type: 'application/x-ndjson',
      disposition: 'attachment; filename="trimtab-export.jsonl"',
    });
  }
}
