import { calculators, type Calculator } from '#devices';
import { Body, Controller, Module, type Type } from '@nestjs/common';
import { Asking, type Asker } from '../heavy/asker.js';
import { ThreadPool } from '../heavy/pool.js';
import { PoolModule } from '../heavy/pool.module.js';
import type { UnparsedJson } from '../http/body.js';
import { Route } from '../http/route.js';
import { calculate } from './calculate.js';

/** The calculator `rtcTrim` is the route `/v1/tools/rtc-trim`, and the operation `rtcTrim`. */
function controllerOf(name: string, calculator: Calculator<never, unknown>): Type {
  const { summary, requestSchema: schema, answerSchema: returns } = calculator;
  const path = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

  @Controller()
  class ToolsController {
    constructor(private readonly pool: ThreadPool) {}

    @Route(`POST /v1/tools/${path}`, { access: 'any-key', summary, returns, jsonAs: 'bytes' })
    [name](@Asking() asker: Asker, @Body({ schema }) body: unknown) {
      return this.pool.answer(
        asker,
        calculate,
        name as keyof typeof calculators,
        (body as UnparsedJson).json,
      );
    }
  }
  return ToolsController;
}

@Module({
  imports: [PoolModule],
  controllers: Object.entries(calculators)
    .sort(([one], [other]) => (one < other ? -1 : 1))
    .map(([name, calculator]) => controllerOf(name, calculator)),
})
export class ToolsModule {}
