import { z } from 'zod';
import { DEFAULT_FRAME_BYTES, SIGNED_FRAME_BYTES } from './signed-frames.js';

export const frameSettingsSchema = z
  .discriminatedUnion('format', [
    z.strictObject({ format: z.literal('plain') }).meta({ title: 'Plain' }),
    z
      .strictObject({
        format: z.literal('signed'),
        maxBytes: z
          .int()
          .min(SIGNED_FRAME_BYTES[0])
          .max(SIGNED_FRAME_BYTES[1])
          .default(DEFAULT_FRAME_BYTES)
          .describe('The longest frame that the link carries'),
      })
      .meta({ title: 'Signed' }),
  ])
  .describe(
    'The binary form of updates. Plain frames, the default, have a checksum. Signed frames need a key in each device.',
  );
