import { tariffSchema } from '#calibration';
import { mapPage, TariffService } from '#fleet';
import { Body, Controller, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { Who, type Caller } from '../auth/caller.js';
import { Route } from '../http/route.js';
import { PageQuery, pageSchema } from '../http/schemas.js';
import { presentTariff, savedTariffSchema } from './issued.views.js';
import { checkedTariff } from './report.queries.js';

// What was read may be sent back as it is; the name in the path is the one that counts.
const tariffBodySchema = tariffSchema.extend({ name: z.string().optional().describe('Ignored') });

@Controller()
export class TariffsController {
  constructor(private readonly tariffs: TariffService) {}

  @Route('PUT /v1/tariffs/:name', {
    access: 'admin',
    summary: 'Save a tariff, or replace it. Issued reports keep their own copy.',
    returns: savedTariffSchema,
  })
  async putTariff(
    @Who() caller: Caller,
    @Param('name') name: string,
    @Body({ schema: tariffBodySchema }) { zone, currency, loadKw, bands }: z.infer<typeof tariffBodySchema>,
  ) {
    return presentTariff(
      await this.tariffs.put(caller, name, checkedTariff({ zone, currency, loadKw, bands })),
    );
  }

  @Route('GET /v1/tariffs', {
    access: 'read',
    summary: 'List saved tariffs',
    returns: pageSchema(savedTariffSchema),
  })
  async listTariffs(@Who() caller: Caller, @Query() page: PageQuery) {
    return mapPage(await this.tariffs.list(caller, page), presentTariff);
  }

  @Route('GET /v1/tariffs/:name', {
    access: 'read',
    summary: 'Read a saved tariff',
    returns: savedTariffSchema,
  })
  async getTariff(@Who() caller: Caller, @Param('name') name: string) {
    return presentTariff(await this.tariffs.get(caller, name));
  }

  @Route('DELETE /v1/tariffs/:name', { access: 'admin', summary: 'Delete a saved tariff' })
  deleteTariff(@Who() caller: Caller, @Param('name') name: string) {
    return this.tariffs.delete(caller, name);
  }
}
