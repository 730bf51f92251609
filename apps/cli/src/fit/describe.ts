import { DAY_MS, HOUR_MS } from '#calibration';
import { LOG_DEFAULTS, type LogFit, type SampleLog } from '#control';
import { leavesTrim } from '#devices';
import { describeShift, describeTrim } from '../describe-trim.js';

type Rows = SampleLog['counts'];
type Rate = NonNullable<LogFit['rate']>;

const SPANS_MS = { days: DAY_MS, h: HOUR_MS, min: 60_000, s: 1000 };

const indented = (lines: string[]) => lines.map((line) => `  ${line}`);
const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? '' : 's'}`;

function signed(value: number): string {
  const text = Math.abs(value).toFixed(2);
  return Number(text) === 0 ? text : `${value < 0 ? '-' : '+'}${text}`;
}

/** The largest unit of time that a span holds twice, and its length. */
export function unitFor(spanMs: number): [string, number] {
  return Object.entries(SPANS_MS).find(([, ms]) => spanMs >= 2 * ms) ?? ['s', SPANS_MS.s];
}

export function rateText({ ppm, sigmaPpm, sPerDay }: Rate): string {
  return `${signed(ppm)} ppm (sigma ${sigmaPpm.toFixed(2)}), or ${signed(sPerDay)} s/day`;
}

function headline({ device, samples, temperaturesSeen: seen }: LogFit): string {
  const spanMs = Date.parse(samples.to) - Date.parse(samples.from);
  const [unit, unitMs] = unitFor(spanMs);
  const temperatures = seen
    ? `${seen.minC.toFixed(1)} to ${seen.maxC.toFixed(1)} C`
    : 'no usable temperature';
  return `Device ${device}: ${counted(samples.count, 'sample')} over ${(spanMs / unitMs).toFixed(1)} ${unit}, ${temperatures}`;
}

function describeCurve({ curve, curveAfter, temperaturesSeen: seen }: LogFit): string[] {
  const row = (...cells: string[]) => cells.map((cell) => cell.padStart(11)).join('');
  const isSeen = (tempC: number) => seen && tempC >= Math.floor(seen.minC) && tempC <= Math.ceil(seen.maxC);
  const caveat = seen ? '' : '; with no temperatures, the log is taken to be at 25 C';
  return [
    `Crystal error (positive runs fast; * is extrapolated${caveat}):`,
    row('temp C', 'error ppm', 'sigma ppm', ...(curveAfter.length > 0 ? ['after trim'] : [])),
    ...curve.map(({ tempC, errorPpm, sigmaPpm }, i) => {
      const after = curveAfter[i] ? [signed(curveAfter[i].ppm)] : [];
      return (
        row(String(tempC), signed(errorPpm), sigmaPpm.toFixed(2), ...after) + (isSeen(tempC) ? '' : ' *')
      );
    }),
  ];
}

function describeRows({ rejected, duplicates }: Rows): string[] {
  return [
    ...(rejected > 0 ? [`${counted(rejected, 'row')} of the file could not be used.`] : []),
    ...(duplicates > 0 ? [`${counted(duplicates, 'row')} repeated an earlier row.`] : []),
  ];
}

const findingLines = ({ findings }: LogFit) => findings.map(({ type, message }) => `${type}: ${message}`);

function describeOutcome({ rate, rateAfter, recentC, rtc, advice, update }: LogFit): string[] {
  const where = recentC === null ? '' : `, at temperatures around ${recentC.toFixed(1)} C`;
  return [
    `Rate as logged: ${rate ? rateText(rate) + where : 'unknown'}`,
    ...(leavesTrim(rtc) ? [] : [`Trim (${rtc.part}, ${rtc.mode} mode):`, ...describeTrim(rtc)]),
    ...(rateAfter ? [`Rate after it: ${rateText(rateAfter)}`] : []),
    advice,
    ...(update?.shiftMs ? [`The service's update ${describeShift(update.shiftMs)}.`] : []),
  ];
}

/** One device's fit as lines of text. The answer comes last, where a terminal leaves it in view. */
export function describeFit(fit: LogFit, rows: Rows): string[] {
  const disturbances = [...describeRows(rows), ...fit.disturbances];
  const standInYear = LOG_DEFAULTS.start.slice(0, 5);
  const hasStandInDates =
    fit.samples.from.startsWith(standInYear) &&
    [...disturbances, ...findingLines(fit)].some((line) => line.includes(standInYear));
  return [
    headline(fit),
    '',
    // Without a reading of its own rate, the curve would be the data sheet's.
    ...(fit.method === 'fleet-curve' && leavesTrim(fit.rtc) ? [] : [...describeCurve(fit), '']),
    ...(disturbances.length > 0
      ? ['What disturbed the log:', ...indented(disturbances)]
      : ['No stray reading or step was found.']),
    ...(fit.findings.length > 0 ? ['Findings:', ...indented(findingLines(fit))] : []),
    ...(hasStandInDates
      ? [`Elapsed times count from ${LOG_DEFAULTS.start}, unless --start gives the true time.`]
      : []),
    '',
    ...describeOutcome(fit),
  ];
}

/** Several devices, a line each. */
export function describeFits(fits: LogFit[], rows: Rows): string[] {
  const width = fits.reduce((most, { device }) => Math.max(most, device.length), 'device'.length);
  const row = (device: string, cells: string[], last: string) =>
    `${device.padEnd(width)}${cells.map((cell) => cell.padStart(11)).join('')}  ${last}`.trimEnd();
  return [
    `${fits.length} devices, fitted as one design:`,
    row('device', ['samples', 'rate ppm', 'sigma ppm', 's/day', 'trim ppm', 'status'], 'findings'),
    ...fits.map(({ device, samples, rate, rtc, status, findings }) => {
      const rates = rate
        ? [signed(rate.ppm), rate.sigmaPpm.toFixed(2), signed(rate.sPerDay)]
        : ['-', '-', '-'];
      const trim = rtc.table ? 'table' : rtc.correctionPpm === undefined ? '-' : signed(rtc.correctionPpm);
      const types = findings.map(({ type }) => type).join(', ');
      return row(device, [String(samples.count), ...rates, trim, status], types);
    }),
    '',
    ...describeRows(rows),
    "Add --device ID for one device's curve and registers, or --json for those of all.",
  ];
}
