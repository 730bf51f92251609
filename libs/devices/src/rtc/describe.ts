import { z } from 'zod';
import { settingsJsonSchema, type PartDescription } from '../part-description.js';
import { rtcOptionSchemas, type RtcPart } from './part.js';
import { firstStepPpm } from './reach.js';
import { RTC_PARTS } from './registry.js';
import { commonRtcSettings } from './settings.js';

function settingsOf({ name, defaults = {} }: RtcPart): z.ZodType {
  const schemas: Record<string, z.ZodType<number>> = rtcOptionSchemas;
  const own = Object.entries(defaults).map(
    ([option, value]) => [option, schemas[option]!.default(value)] as const,
  );
  return z.strictObject({ part: z.literal(name), ...commonRtcSettings, ...Object.fromEntries(own) });
}

/** Ranges are those under the part's default settings. */
export function describeRtcParts(): PartDescription[] {
  return RTC_PARTS.map((part) => {
    const { name, title, source, notes, unconfirmed } = part;
    const stepsPpm = [firstStepPpm(part, -1), firstStepPpm(part, 1)];
    const [min, max] = [part.fixed(-Infinity).correctionPpm, part.fixed(Infinity).correctionPpm];
    const ranges = [
      { name: 'correction', min, max, unit: 'ppm' },
      { name: 'step', min: Math.min(...stepsPpm), max: Math.max(...stepsPpm), unit: 'ppm' },
    ];
    const settings = settingsJsonSchema(settingsOf(part));
    return { kind: 'rtc', name, title, source, settings, ranges, notes, unconfirmed };
  });
}
