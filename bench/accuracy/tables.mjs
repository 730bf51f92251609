// Table mode: learn from May to November, then keep time for half a year with the link cut.
import { rtcSettingsSchema, tableSection } from '#devices';
import { coast, DAY_MS, summarize } from '#simulator';
import { countHeld, createMeters } from './world.mjs';

const LEARNING_DAYS = 185;
const DAYS_ALONE = 180;
export const PERIOD_DAYS = 10;

/** A meter's mean error in each period after the cut, in s/day. */
const runAlone = (meter) =>
  Array.from({ length: DAYS_ALONE / PERIOD_DAYS }, () => coast(meter, PERIOD_DAYS).dailySPerDay);

/** The batch's true average curve, which is more than a real Method 2 knows. */
function averagePpm({ scenario: { crystal } }, tempC) {
  const awayC = tempC - crystal.turnoverC;
  return crystal.peakPpm + (crystal.curvaturePpmPerC2 + crystal.cubicPpmPerC3 * awayC) * awayC ** 2;
}

/** The crystal error that each rival's table cancels, on the day of the cut. */
const RIVALS = {
  'No trim': undefined,
  'Method 2': averagePpm,
  'One fitted rate': (meter) => (1e6 * meter.untrimmedDriftMs) / (LEARNING_DAYS * DAY_MS),
  'Factory Method 3': (meter, tempC) => {
    const { errorPpm, tempC: measuredC } = meter.registration.factory;
    return averagePpm(meter, tempC) + errorPpm - averagePpm(meter, measuredC);
  },
  Oracle: (meter, tempC) => meter.errorPpmAtReading(tempC),
};

/** Each rival's errors, on twins of the meters: the same crystals, sensors and weather. */
export function runRivals(fleet) {
  const errorsOf = (name, errorPpm) =>
    createMeters(fleet, { measuredAtFactory: true }).map((meter) => {
      meter.runDays(LEARNING_DAYS, { logging: false });
      if (errorPpm) {
        const rtc = tableSection(
          rtcSettingsSchema.parse(meter.scenario.rtc),
          (tempC) => -errorPpm(meter, tempC),
        );
        const ack = meter.deliver({ id: name, device: meter.id, version: 1, rtc });
        if (ack.status !== 'applied')
          throw new Error(`${meter.id} refused the table of ${name}: ${ack.reason}`);
      }
      return runAlone(meter);
    });
  return Object.fromEntries(
    Object.entries(RIVALS).map(([name, errorPpm]) => [name, errorsOf(name, errorPpm)]),
  );
}

export async function runTables(backend, fleet, field) {
  const meters = createMeters(fleet, field);
  const link = await backend.connect(meters);
  await link.run(LEARNING_DAYS);

  const points = [];
  for (const meter of meters) {
    const { curve, temperaturesSeen } = await link.calibration(meter);
    for (const { tempC, errorPpm, sigmaPpm } of curve) {
      const seen = tempC >= temperaturesSeen?.minC && tempC <= temperaturesSeen.maxC;
      points.push({ seen, covered: Math.abs(errorPpm - meter.errorPpmAtReading(tempC)) <= 2 * sigmaPpm });
    }
  }
  return {
    points,
    held: await countHeld(link),
    parts: meters.map((meter) => meter.scenario.rtc.part),
    updates: meters.map((meter) => meter.updatesApplied),
    errors: meters.map(runAlone),
  };
}

/** Mean, 95th percentile and worst of the meters' errors over the whole time alone. */
export const summarizeErrors = (errors) => summarize(errors.map((periods) => summarize(periods).mean));
