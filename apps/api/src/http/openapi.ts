import { MAX_ROWS } from './body.js';
import { ackSchema, registrationSchema } from '#fleet';
import type { INestApplication } from '@nestjs/common';
import {
  DocumentBuilder,
  SwaggerModule,
  type OpenAPIObject,
  type StandardSchemaConverter,
} from '@nestjs/swagger';
import { z } from 'zod';
import { PROBLEM_SCHEMA } from './problems.js';

const DESCRIPTION = `Keeps fleets of smart meters and trackers on time.

| Name | Meaning | Positive means |
|---|---|---|
| \`offsetMs\` | device clock minus true time | the clock is ahead |
| \`errorPpm\` | frequency error of the bare crystal | it runs fast |
| \`correctionPpm\` | effect of a trim on the clock's rate | it speeds the clock up |
| \`shiftMs\`, \`stepMs\` | a one-off move of the clock | forward |

The net rate is \`errorPpm + correctionPpm\`, and 1 ppm is 0.0864 s a day. Temperatures are in degrees Celsius, and
times are RFC 3339 with a zone. Fits, update spacing and time-outs follow the \`at\` of samples and acks, not the wall clock.`;

/** A field with a default is optional going in and present coming out, so a named schema's input form gets its own name. */
const convertInput: StandardSchemaConverter = (schema, { schemaType }) => {
  if (schemaType !== 'input') return undefined;
  const json = JSON.stringify(z.toJSONSchema(schema as z.ZodType, { target: 'openapi-3.0', io: 'input' }));
  const renamed = json.replace(/"#\/definitions\/([^"]+)"/g, '"#/definitions/$1Input"');
  const { definitions = {}, ...root } = JSON.parse(renamed) as { definitions?: object };
  return {
    schema: root,
    components: Object.fromEntries(Object.entries(definitions).map(([id, body]) => [`${id}Input`, body])),
  };
};

/** The bodies whose rows the services check one by one. No route parses them whole, so Nest does not know them. */
function listBodies(): object {
  const bodies = z.object({
    devices: z.object({ devices: z.array(registrationSchema).max(MAX_ROWS) }).meta({ id: 'NewDevices' }),
    acks: z.object({ acks: z.array(ackSchema).max(MAX_ROWS) }).meta({ id: 'Acks' }),
  });
  const json = JSON.stringify(z.toJSONSchema(bodies, { target: 'openapi-3.0', io: 'input' }).definitions);
  return JSON.parse(json.replaceAll('#/definitions/', '#/components/schemas/')) as object;
}

export function describeApi(app: INestApplication): OpenAPIObject {
  const base = new DocumentBuilder()
    .setTitle('Trimtab')
    .setDescription(DESCRIPTION)
    .setVersion('1')
    .addBearerAuth({ type: 'http', scheme: 'bearer', bearerFormat: 'Trimtab key' })
    .build();
  return SwaggerModule.createDocument(
    app,
    { ...base, components: { ...base.components, schemas: { Problem: PROBLEM_SCHEMA, ...listBodies() } } },
    {
      autoTagControllers: false,
      operationIdFactory: (_controller, method) => method,
      standardSchemaConverter: convertInput,
    },
  );
}

/** The reference at /docs, from local assets alone, and the document itself at /docs-json. */
export function serveReference(app: INestApplication): void {
  SwaggerModule.setup('docs', app, () => describeApi(app), {
    customSiteTitle: 'Trimtab API',
    swaggerOptions: { validatorUrl: null },
  });
}
