import { crystalParameters, CURVE_GRID_C, curveOf, type CrystalCurve } from '#calibration';
import { z } from 'zod';
import type { RtcSettings } from '../rtc/index.js';
import { estimateClock, type ClockData, type ClockEstimate } from './estimate.js';
import { averagePrior } from './fleet.js';
import { forecastOffset, outlookOf, type Outlook } from './outlook.js';
import { METHODS, type FleetCrystal, type TemperatureMap } from './types.js';

const measuredSchema = z
  .object({ value: z.number(), sigma: z.number().describe('One standard deviation, in the same unit') })
  .meta({ id: 'Measured' });

const crystalPointSchema = z
  .object({
    tempC: z.number(),
    errorPpm: z.number().describe("The bare crystal's error; positive runs fast"),
    sigmaPpm: z.number().describe('One standard deviation of that'),
  })
  .meta({ id: 'CrystalPoint' });

export type CrystalPoint = z.infer<typeof crystalPointSchema>;

export const clockCalibrationSchema = z
  .object({
    method: z.enum(METHODS).describe('Methods 2, 3 and 1'),
    curve: z.array(crystalPointSchema).describe("-40 to 85 C in steps of 5, at the latest sample's time"),
    parameters: z.object({
      turnoverC: measuredSchema.optional().describe("By the device's own sensor; absent for a flat curve"),
      peakPpm: measuredSchema.optional().describe('The error at the turnover'),
      curvaturePpmPerC2: measuredSchema.describe('At 25 C; negative for a tuning fork'),
      ageingPpmPerYear: measuredSchema.describe('Expected over the coming year'),
    }),
    temperaturesSeen: z
      .object({ minC: z.number(), maxC: z.number() })
      .optional()
      .describe('Beyond these the curve is extrapolated'),
    offsets: z.object({
      readings: z.int().describe('Those within six hours of each other count as one'),
      strays: z.int().describe('Readings that were left out of the fit'),
      noiseMs: z.number().describe("One reading's standard deviation"),
    }),
    steps: z
      .array(
        z.object({
          from: z.iso.datetime().describe('The last believed reading before it'),
          to: z.iso.datetime().describe('The first reading that showed it'),
          stepMs: z.number().describe('Positive is forward'),
        }),
      )
      .describe('The latest moves of the clock that nobody announced'),
    forecast: z
      .array(
        z.object({
          at: z.iso.datetime(),
          offsetMs: z.number().describe('Positive is ahead'),
          sigmaMs: z.number().describe('One standard deviation of that'),
        }),
      )
      .describe(
        'The offset from the latest sample on, if no further update is applied. It stops there for a clock that others set',
      ),
  })
  .meta({ id: 'ClockCalibration' });

export type ClockCalibration = z.infer<typeof clockCalibrationSchema>;

const FORECAST_DAYS = [0, 7, 30, 90];

const rounded = (value: number) => Math.round(value * 1000) / 1000 + 0;
const iso = (atMs: number) => new Date(atMs).toISOString();

function pointsOf(curve: CrystalCurve, toFitC: TemperatureMap = (tempC) => tempC): CrystalPoint[] {
  return CURVE_GRID_C.map((tempC) => ({
    tempC,
    errorPpm: rounded(curve.errorPpm(toFitC(tempC))),
    sigmaPpm: rounded(curve.sigmaPpm(toFitC(tempC))),
  }));
}

const precise = ({ value, sigma }: { value: number; sigma: number }) => ({
  value: Number(value.toPrecision(5)),
  sigma: Number(sigma.toPrecision(2)),
});

/** An estimate as the API shows it. Without an outlook there is no forecast. */
export function describeEstimate(
  estimate: ClockEstimate,
  outlook?: Outlook,
  fromTrueC?: TemperatureMap,
): ClockCalibration {
  const { climate, offsets } = estimate;
  const curve = estimate.lastingCurve(estimate.doubtPpm);
  const { turnoverC, peakPpm, curvaturePpmPerC2, ageingPpmPerYear } = crystalParameters(estimate, curve);
  return {
    method: estimate.method,
    curve: pointsOf(
      { ...curve, sigmaPpm: (tempC) => Math.hypot(curve.sigmaPpm(tempC), estimate.hiddenPpm(tempC)) },
      fromTrueC,
    ),
    parameters: {
      ...(turnoverC && peakPpm && { turnoverC: precise(turnoverC), peakPpm: precise(peakPpm) }),
      curvaturePpmPerC2: precise(curvaturePpmPerC2),
      ageingPpmPerYear: precise(ageingPpmPerYear),
    },
    ...(climate.lowC <= climate.highC && {
      temperaturesSeen: { minC: rounded(climate.lowC), maxC: rounded(climate.highC) },
    }),
    offsets: {
      readings: offsets.readings,
      strays: offsets.outliers,
      noiseMs: rounded(estimate.offsetNoiseMs),
    },
    steps: estimate.steps.map(({ fromMs, toMs, stepMs }) => ({
      from: iso(fromMs),
      to: iso(toMs),
      stepMs: Math.round(stepMs),
    })),
    forecast: outlook?.offset
      ? FORECAST_DAYS.slice(0, outlook.setByOthers ? 1 : undefined).map((days) => {
          const { atMs, offsetMs, sigmaMs } = forecastOffset(outlook, outlook.offset!, days);
          return { at: iso(atMs), offsetMs: Math.round(offsetMs), sigmaMs: Math.round(sigmaMs) };
        })
      : [],
  };
}

/** A device's estimated crystal. The forecast needs `events`, to know the trim in force. */
export function clockCalibration(input: ClockData & { fromTrueC?: TemperatureMap }): ClockCalibration {
  const estimate = estimateClock(input);
  const outlook = input.events && outlookOf(input.device, estimate, input.events);
  return describeEstimate(estimate, outlook, input.fromTrueC);
}

/** What to expect of a new crystal of the profile; the data sheet's curve while it has learned nothing. */
export function fleetCrystalCurve(fleet: FleetCrystal | undefined, rtc: RtcSettings): CrystalPoint[] {
  return pointsOf(curveOf(averagePrior(fleet, rtc), 0));
}
