import { z } from 'zod';
import { settingsJsonSchema, type PartDescription, type PartFacts } from '../part-description.js';
import { customTrimSchema, rtcOptionSchemas, type RtcPart } from './part.js';
import { custom } from './parts/custom.js';
import { none } from './parts/none.js';
import { firstStepPpm } from './reach.js';
import { RTC_PARTS } from './registry.js';
import { commonRtcSettings } from './settings.js';

function describe(
  { name, title, source, notes, unconfirmed }: PartFacts,
  settings: z.ZodRawShape,
  ranges: PartDescription['ranges'] = [],
): PartDescription {
  const schema = settingsJsonSchema(z.strictObject({ part: z.literal(name), ...settings }));
  return { kind: 'rtc', name, title, source, settings: schema, ranges, notes, unconfirmed };
}

/** Ranges are those under the part's default settings. */
function describeChip(part: RtcPart): PartDescription {
  const schemas: Record<string, z.ZodType<number>> = rtcOptionSchemas;
  const own = Object.entries(part.defaults ?? {}).map(
    ([option, value]) => [option, schemas[option]!.default(value)] as const,
  );
  const stepsPpm = [firstStepPpm(part, -1), firstStepPpm(part, 1)];
  const [min, max] = [part.fixed(-Infinity).correctionPpm, part.fixed(Infinity).correctionPpm];
  return describe(part, { ...commonRtcSettings, ...Object.fromEntries(own) }, [
    { name: 'correction', min, max, unit: 'ppm' },
    { name: 'step', min: Math.min(...stepsPpm), max: Math.max(...stepsPpm), unit: 'ppm' },
  ]);
}

/** `none` comes first, as the suggestion for someone who does not know the chip. */
export function describeRtcParts(): PartDescription[] {
  return [
    describe(none, commonRtcSettings),
    ...RTC_PARTS.map(describeChip),
    describe(custom, { trim: customTrimSchema, ...commonRtcSettings }),
  ];
}
