import { DAY_MS, HOUR_MS } from '#calibration';
import { assessClock } from '#control';
import { absorbClock, clockCalibration, clockResumeMs, policySchema, rtcSettingsSchema } from '#devices';
import { createFleet } from '#simulator';
import { ClockLoop } from './clock-loop.mjs';

export const START_MS = Date.UTC(2025, 4, 1);

/** One clock's samples and given updates, for tests of its estimator and its assessment. It issues nothing. */
class ClockRecord {
  samples = [];
  events = [];
  findings = [];
  changedFromMs = Infinity;

  constructor(device, policy) {
    Object.assign(this, { device, policy });
  }

  receive(samples) {
    const known = new Set(this.samples.map(({ atMs }) => atMs));
    for (const sample of samples) {
      if (known.has(sample.atMs)) continue;
      known.add(sample.atMs);
      this.samples.push(sample);
      this.changedFromMs = Math.min(this.changedFromMs, sample.atMs);
    }
    this.samples.sort((a, b) => a.atMs - b.atMs);
    return this;
  }

  absorb() {
    const resumeMs = clockResumeMs(this.memory, this.changedFromMs);
    const samples = this.samples.filter(({ atMs }) => atMs >= resumeMs);
    return Object.assign(this, absorbClock({ ...this, resumeMs, samples }), { changedFromMs: Infinity });
  }

  assess(fleet) {
    const assessment = assessClock({ ...this, fleet, mayShift: true, openAlerts: typesOf(this.findings) });
    this.findings = assessment.findings;
    return assessment;
  }

  calibration(fleet) {
    return clockCalibration({ ...this, fleet });
  }
}

export function recordFor({ rtc = {}, factory = {}, policy = {}, key = 0 } = {}) {
  const settings = rtcSettingsSchema.parse({ part: 'mcp79410', mode: 'table', ...rtc });
  return new ClockRecord({ key, rtc: settings, factory }, policySchema.parse(policy));
}

/** One simulated meter that is never trimmed, and all that it logged. */
export function simulatedLog(days, ...overrides) {
  const [meter] = createFleet({ meters: 1 }, ...overrides);
  meter.runDays(days);
  return { meter, samples: meter.upload() };
}

/** Noiseless hourly temperatures and daily offsets of a clock with a steady rate. */
export function steadyLog({ days, errorPpm, tempC = 25, offsetMs = 0, fromDay = 0 }) {
  return Array.from({ length: days * 24 + 1 }, (_, hour) => ({
    atMs: START_MS + fromDay * DAY_MS + hour * HOUR_MS,
    tempC,
    ...(hour % 24 === 0 && { offsetMs: offsetMs + hour * 3.6 * errorPpm }),
  }));
}

/** The largest difference between a calibration and `errorPpmAt`, at the temperatures seen. */
export function worstMissPpm({ curve, temperaturesSeen: { minC, maxC } }, errorPpmAt) {
  const seen = curve.filter(({ tempC }) => tempC >= minC && tempC <= maxC);
  if (seen.length === 0) throw new Error('No point of the curve lies within the temperatures seen');
  return Math.max(...seen.map(({ tempC, errorPpm }) => Math.abs(errorPpm - errorPpmAt(tempC))));
}

export function installedLoop(...overrides) {
  const loop = new ClockLoop(createFleet(...overrides));
  loop.install();
  return loop;
}

export const typesOf = (findings) => findings.map(({ type }) => type);
