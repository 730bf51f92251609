import { mapPage, TenantDirectory } from '#fleet';
import { Body, Controller, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { IntField, NameField } from '../http/fields.js';
import { Route } from '../http/route.js';
import { PageQuery, pageSchema } from '../http/schemas.js';
import { presentTenant, tenantSchema } from './tenant.views.js';

class NewTenant {
  @NameField({ example: 'Northgrid' }) name!: string;
}

class TenantLimits {
  @IntField(0, 1e9, {
    optional: true,
    nullable: true,
    description: "0 is no limit; null takes the service's default",
  })
  requestsPerMinute?: number | null;
}

@Controller()
export class TenantsController {
  constructor(private readonly directory: TenantDirectory) {}

  @Route('POST /v1/tenants', {
    access: 'root',
    summary: 'Make a tenant',
    returns: tenantSchema.extend({ key: z.string().describe('An admin key, shown this once') }),
    status: 201,
  })
  async createTenant(@Body() { name }: NewTenant) {
    const { tenant, key } = await this.directory.create(name);
    return { ...presentTenant(tenant), key };
  }

  @Route('GET /v1/tenants', { access: 'root', summary: 'List tenants', returns: pageSchema(tenantSchema) })
  async listTenants(@Query() page: PageQuery) {
    return mapPage(await this.directory.list(page), presentTenant);
  }

  @Route('GET /v1/tenants/:id', { access: 'root', summary: 'Read a tenant', returns: tenantSchema })
  async getTenant(@Param('id') id: string) {
    return presentTenant(await this.directory.get(id));
  }

  @Route('PATCH /v1/tenants/:id', {
    access: 'root',
    summary: "Set a tenant's rate limit",
    returns: tenantSchema,
  })
  async limitTenant(@Param('id') id: string, @Body() limits: TenantLimits) {
    return presentTenant(await this.directory.change(id, limits));
  }

  @Route('DELETE /v1/tenants/:id', { access: 'root', summary: 'Delete a tenant and all of its data' })
  deleteTenant(@Param('id') id: string) {
    return this.directory.delete(id);
  }
}
