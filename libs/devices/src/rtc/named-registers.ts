import { InputError } from '#calibration';
import { hasTrim, rtcPart } from './registry.js';
import type { RtcSettings } from './settings.js';

/** A sample's `registers`, from those of a binary uplink, which go by the low bytes of their addresses. */
export function namedRegisters(
  rtc: RtcSettings,
  registers: readonly { address: number; value: number }[],
): Record<string, number> {
  const part = hasTrim(rtc) ? rtcPart(rtc.part, rtc.trim) : undefined;
  const known = part ? [...part.fixed(0, rtc).writes, part.register] : [];
  return Object.fromEntries(
    registers.map(({ address, value }) => {
      const found = known.find((register) => register.address % 256 === address);
      if (!found)
        throw new InputError(
          'registers',
          `has the address ${address}, which is no trim register of ${rtc.part}`,
        );
      return [found.register, value];
    }),
  );
}
