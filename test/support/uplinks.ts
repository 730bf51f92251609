import fc from 'fast-check';

const whole = (min: number, max: number) => fc.integer({ min, max });

const anyTemperatures = fc
  .tuple(whole(0, 255), whole(1, 255), fc.array(whole(-32_767, 32_767), { minLength: 1, maxLength: 255 }))
  .map(([newest, step, tenths]) =>
    tenths.map((value, index) => ({ ageS: 60 * (newest + index * step), tempC: value / 10 })),
  );

/** Anything that an uplink can carry exactly. */
export const anyUplink = fc.record(
  {
    clockMs: whole(0, 2 ** 48 - 2),
    tempC: whole(-32_767, 32_767).map((hundredths) => hundredths / 100),
    configVersion: whole(0, 65_534),
    clockReset: fc.constant(true as const),
    temperatures: anyTemperatures,
    registers: fc.array(fc.record({ address: whole(0, 255), value: whole(0, 65_535) }), {
      minLength: 1,
      maxLength: 3,
    }),
    ack: fc.record({
      status: fc.constantFrom('applied', 'failed', 'rejected'),
      version: whole(1, 2 ** 32 - 1),
      ageS: whole(0, 2 ** 32 - 1),
    }),
  },
  { requiredKeys: [] },
);
