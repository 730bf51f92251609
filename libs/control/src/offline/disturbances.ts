import { absorbSensor, formatTime, type ClockEstimate, type TimedReadings } from '#devices';
import { sensorDevice } from '../device/situations.js';
import type { LoggedDevice } from './settle.js';

const counted = (count: number, one: string, many: string) =>
  count === 0 ? [] : [`${count} ${count === 1 ? one : many}.`];

const timeOf = (atMs: number) => formatTime(atMs)!.replace(/T(\d\d:\d\d).*/, ' $1');

function faultyTemperatures(logged: LoggedDevice): number {
  const { samples } = logged;
  const device = sensorDevice(logged);
  const { fitTempsC } = absorbSensor({ device, memory: undefined, resumeMs: -Infinity, samples, events: [] });
  const isRead = ({ tempC, adc }: TimedReadings) => (tempC ?? (device.settings && adc)) !== undefined;
  return samples.filter((sample, i) => isRead(sample) && fitTempsC[i] === undefined).length;
}

/** What the fit left out or allowed for. A rule by which somebody sets the clock is a finding instead. */
export function disturbancesOf(logged: LoggedDevice, { offsets, steps }: ClockEstimate): string[] {
  const count = (test: (sample: TimedReadings) => unknown) => logged.samples.filter(test).length;
  return [
    ...counted(offsets.outliers, 'stray clock reading was left out', 'stray clock readings were left out'),
    ...counted(
      count(({ clockStatus }) => clockStatus),
      'reading that the meter itself distrusts was left out',
      'readings that the meter itself distrusts were left out',
    ),
    ...counted(
      faultyTemperatures(logged),
      'temperature looks like a sensor fault and was left out',
      'temperatures look like a sensor fault and were left out',
    ),
    ...counted(
      count(({ stepMs, clockReset }) => stepMs || clockReset),
      'setting of the clock is declared in the log',
      'settings of the clock are declared in the log',
    ),
    ...steps.map(
      ({ fromMs, toMs, stepMs }) =>
        `The clock was stepped ${stepMs > 0 ? 'forward' : 'back'} by ${(Math.abs(stepMs) / 1000).toFixed(1)} s ` +
        `between ${timeOf(fromMs)} and ${timeOf(toMs)} UTC.`,
    ),
    ...counted(
      Math.max(0, offsets.stepsEver - steps.length),
      'other step was allowed for',
      'other steps were allowed for',
    ),
  ];
}
