// The memories keep only the latest steps and a count of outliers, so the samples are screened once more to count the rest.
import { ESTIMATOR, integrate, type Increment } from '#calibration';
import {
  absorbSensor,
  clockReading,
  formatTime,
  setupOf,
  trimsBetween,
  type ClockEstimate,
  type TimedReadings,
} from '#devices';
import { clockDevice, sensorDevice } from '../device/situations.js';
import type { LoggedDevice } from './settle.js';

const counted = (count: number, one: string, many: string) =>
  count === 0 ? [] : [`${count} ${count === 1 ? one : many}.`];

const timeOf = (atMs: number) => formatTime(atMs)!.replace(/T(\d\d:\d\d).*/, ' $1');

/** Each sample as the clock's filter is given it. */
function screened(logged: LoggedDevice): Increment[] {
  const { samples } = logged;
  const device = clockDevice(logged);
  const { fitTempsC } = absorbSensor({
    device: sensorDevice(logged),
    memory: undefined,
    resumeMs: -Infinity,
    samples,
    events: [],
  });
  const read = samples.map((sample, i) => clockReading({ ...sample, tempC: fitTempsC[i] }));
  return integrate(undefined, read, trimsBetween(device, [], read), setupOf(device, undefined));
}

function countsOf(logged: LoggedDevice) {
  const counts = { strays: 0, repeats: 0, steps: 0, temperatures: 0 };
  const hasTemperature = ({ tempC, adc }: TimedReadings) =>
    (tempC ?? (logged.profile.settings.sensor && adc)) !== undefined;
  screened(logged).forEach(({ sample, span, thermometer, tracker }, i, all) => {
    const sent = clockReading(logged.samples[i]!);
    // A frequency reading keeps its temperature after a leap, as in a test chamber.
    const isUsed = sample.tempC !== undefined && (thermometer.ageMs === 0 || sample.errorPpm !== undefined);
    if (hasTemperature(sent) && !isUsed) counts.temperatures++;
    if (sent.offsetMs !== undefined && sample.offsetMs === undefined)
      counts[tracker!.repeats > all[i - 1]!.tracker!.repeats ? 'repeats' : 'strays']++;
    if (span.measuredMs === 0) return;
    // The reading that first showed this step was withheld until the next agreed with it, and was no stray.
    counts.strays--;
    if (Math.abs(span.measuredMs) >= ESTIMATOR.crystal.listedSteps.leastMs) counts.steps++;
  });
  return counts;
}

/** What the fit left out or allowed for. A rule by which somebody sets the clock is a finding instead. */
export function disturbancesOf(logged: LoggedDevice, { offsets, steps }: ClockEstimate): string[] {
  const counts = countsOf(logged);
  const having = (test: (sample: TimedReadings) => unknown) => logged.samples.filter(test).length;
  return [
    ...counted(
      offsets.outliers + counts.strays,
      'stray clock reading was left out',
      'stray clock readings were left out',
    ),
    ...counted(
      counts.repeats,
      'reading showed the same time as the one before, and was left out',
      'readings showed the same time as the one before, and were left out',
    ),
    ...counted(
      having(({ clockStatus }) => clockStatus),
      'reading that the meter itself distrusts was left out',
      'readings that the meter itself distrusts were left out',
    ),
    ...counted(
      counts.temperatures,
      'temperature looks like a sensor fault, and was left out',
      'temperatures look like a sensor fault, and were left out',
    ),
    ...counted(
      having(({ stepMs, clockReset }) => stepMs || clockReset),
      'setting of the clock is declared in the log',
      'settings of the clock are declared in the log',
    ),
    ...steps.map(
      ({ fromMs, toMs, stepMs }) =>
        `The clock was stepped ${stepMs > 0 ? 'forward' : 'back'} by ${(Math.abs(stepMs) / 1000).toFixed(1)} s ` +
        `between ${timeOf(fromMs)} and ${timeOf(toMs)} UTC.`,
    ),
    ...counted(
      Math.max(0, offsets.stepsEver + counts.steps - steps.length),
      'further step was allowed for',
      'further steps were allowed for',
    ),
  ];
}
