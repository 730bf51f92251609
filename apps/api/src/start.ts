import { createLog, FleetModule, nestLogger, type ServiceConfig } from '#fleet';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { ApiModule } from './api.module.js';
import { Authenticator } from './auth/authenticator.js';
import { CONNECTION_BACKLOG } from './http/accept-first.js';
import { createHttpAdapter } from './http/adapter.js';
import { serveReference } from './http/openapi.js';

/** Serves the API on a migrated database. `stop` lets the requests in hand finish. */
export async function startApi(config: ServiceConfig): Promise<{ url: string; stop(): Promise<void> }> {
  const log = createLog(config);
  const adapter = createHttpAdapter(log);
  const app = await NestFactory.create<NestFastifyApplication>(
    { module: ApiModule, imports: [FleetModule.forRoot(config, log)] },
    adapter,
    { logger: nestLogger(log), abortOnError: false, bodyParser: false },
  );
  try {
    app.get(Authenticator).attachTo(adapter.getInstance());
    serveReference(app);
    await app.listen({ port: config.port, host: config.host, backlog: CONNECTION_BACKLOG });
  } catch (error) {
    await app.close();
    throw error;
  }
  return { url: await app.getUrl(), stop: () => app.close() };
}
