// The encoders against the simulator's chips, which were written apart from them.
import { fixedSection, RTC_PARTS, rtcSettingsSchema, tableSection } from '#devices';
import { createChip } from '#simulator';
import fc from 'fast-check';

const DESIGNS = [
  ...RTC_PARTS.map(({ name }) => ({ part: name })),
  { part: 's1c17w18', periodS: 60 },
  { part: 'pcf8523', offsetMode: 1 },
  { part: 'pcf85063a', offsetMode: 1 },
  ...['twos-complement', 'sign-magnitude'].flatMap((encoding) =>
    [-0.9537, 3].map((ppmPerStep) => ({
      part: 'custom',
      trim: { register: 'CAL', address: 20, bits: 7, encoding, ppmPerStep },
    })),
  ),
];
const PCF_MODE_BIT = 7;

const between = (limit) => fc.double({ min: -limit, max: limit, noNaN: true });
const evenlyWithin = (limit) => fc.noBias(fc.integer({ min: -1e6, max: 1e6 })).map((n) => (n * limit) / 1e6);
const anyPpm = fc.oneof(evenlyWithin(15), evenlyWithin(300), evenlyWithin(5000), between(1e12));

function ppmAfter(settings, writes) {
  const chip = createChip(settings);
  for (const { address, mask, value } of writes) {
    if (!chip.registers.has(address) || value !== (value & mask)) throw new Error(`Bad write to ${address}`);
    chip.registers.set(address, (chip.registers.get(address) & ~mask) | value);
    chip.afterWrite?.(address);
  }
  return chip.correctionPpm();
}

/** Every correction that the first register written can bring. A prescaler stays as it was chosen. */
function reachable(settings, writes) {
  const prescaler = writes.filter(({ register }) => register === 'RTC_PRL');
  const trim = writes.find(({ register }) => register !== 'RTC_PRL');
  const values = [0];
  for (let value = trim.mask; value > 0; value = (value - 1) & trim.mask) values.push(value);
  return values
    .filter((value) => trim.register !== 'OFFSET' || value >> PCF_MODE_BIT === (settings.offsetMode ?? 0))
    .map((value) => ppmAfter(settings, [...prescaler, { ...trim, value }]));
}

function expectNearest(gotPpm, wantedPpm, reachablePpm) {
  const inRangePpm = Math.min(Math.max(wantedPpm, Math.min(...reachablePpm)), Math.max(...reachablePpm));
  const leastMissPpm = Math.min(...reachablePpm.map((ppm) => Math.abs(ppm - inRangePpm)));
  expect(Math.abs(gotPpm - inRangePpm)).toBeCloseTo(leastMissPpm, 6);
}

describe.each(DESIGNS)('%j', (design) => {
  const settings = rtcSettingsSchema.parse(design);

  test('a fixed trim is the nearest that the chip can reach, and does what it claims', () => {
    const property = fc.property(anyPpm, (wantedPpm) => {
      const { writes, correctionPpm } = fixedSection(settings, wantedPpm);
      expect(ppmAfter(settings, writes)).toBeCloseTo(correctionPpm, 3);
      expectNearest(ppmAfter(settings, writes), wantedPpm, reachable(settings, writes));
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test('so is each entry of a table', () => {
    const property = fc.property(anyPpm, evenlyWithin(0.05), (peakPpm, curvature) => {
      const wantedAt = (tempC) => peakPpm + curvature * (tempC - 25) ** 2;
      const { writes, table } = tableSection(settings, wantedAt);
      const reachablePpm = reachable(settings, [...writes, table]);
      for (let index = 0; index < table.values.length; index += 5) {
        const [value, wantedPpm] = [table.values[index], wantedAt(table.startC + index * table.stepC)];
        if (table.unit === 'mHz') expectRegulated(value, wantedPpm, reachablePpm);
        else expectNearest(ppmAfter(settings, [...writes, { ...table, value }]), wantedPpm, reachablePpm);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 15 });
  });

  /** The carried remainder reaches between the steps, to within a millihertz. */
  function expectRegulated(errorMHz, wantedPpm, reachablePpm) {
    const elapsedMs = 400 * 900_000;
    const gotPpm = (1e6 * createChip(settings).regulate(errorMHz, elapsedMs)) / elapsedMs;
    const inRangePpm = Math.min(Math.max(wantedPpm, Math.min(...reachablePpm)), Math.max(...reachablePpm));
    expect(Math.abs(gotPpm - inRangePpm)).toBeLessThan(0.05);
  }
});

test('stm32f1 finds a prescaler for any correction up to 900 ppm', () => {
  const settings = rtcSettingsSchema.parse({ part: 'stm32f1' });
  const property = fc.property(evenlyWithin(900), (wantedPpm) => {
    expect(Math.abs(ppmAfter(settings, fixedSection(settings, wantedPpm).writes) - wantedPpm)).toBeLessThan(
      0.478,
    );
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
