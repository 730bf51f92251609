import { errorPpmOf, InputError } from '#calibration';
import { z } from 'zod';
import { calculator } from '../../calculator.js';
import { registerWriteSchema } from '../../registers.js';
import { rtcSectionSchema } from '../part.js';
import { rtcPart } from '../registry.js';
import { withRtcPart } from '../settings.js';

/** No crystal is this far off. The likely cause is a wrong nominal, or a wrong unit. */
const MOST_ERROR_PPM = 50_000;

const ppm = z.number().min(-MOST_ERROR_PPM).max(MOST_ERROR_PPM).optional();
const positive = z.number().positive().optional();

const trimRequestSchema = withRtcPart({
  correctionPpm: z.number().optional().describe('The wanted correction; or give one measurement instead'),
  errorPpm: ppm.describe('Positive runs fast'),
  measuredHz: positive.describe("The frequency of the clock's test output"),
  nominalHz: positive.describe('What that is on a perfect crystal, such as 1, 512 or 32768'),
  measuredPeriodS: positive.describe('The period of the test output'),
  nominalPeriodS: positive.describe('What the same timer shows for a perfect crystal'),
  gainedS: z.number().optional().describe('What the clock gained; negative if it lost'),
  elapsedS: positive.describe('The true time in which it did so'),
  referenceCounts: positive.describe(
    'Cycles of a reference clock, counted while the RTC advanced by `clockS`',
  ),
  referenceHz: positive,
  clockS: positive.describe('1 unless given'),
  inForcePpm: ppm.describe('A correction that acted on the measurement; 0 unless given'),
});

export const fixedTrimSchema = z.object({
  writes: z.array(registerWriteSchema),
  correctionPpm: z.number().describe('What the writes achieve'),
  saturated: z.boolean().describe("The wanted correction lies more than half a step beyond the part's range"),
  ...rtcSectionSchema.pick({ periodS: true, minRewriteS: true }).shape,
});

const measuredTrimSchema = fixedTrimSchema.extend({
  errorPpm: z.number().optional().describe("From a measurement: the bare crystal's error"),
  residualPpm: z.number().optional().describe('From a measurement: the net rate under the trim'),
});

type Request = z.infer<typeof trimRequestSchema>;
type Field = Exclude<keyof Request, 'part'>;

interface Measurement {
  fields: [Field, ...Field[]];
  extra?: Field;
  errorPpm(given: Required<Request>): number;
}

const MEASUREMENTS: Measurement[] = [
  { fields: ['errorPpm'], errorPpm: (given) => given.errorPpm },
  { fields: ['measuredHz', 'nominalHz'], errorPpm: (given) => errorPpmOf(given.measuredHz, given.nominalHz) },
  {
    fields: ['measuredPeriodS', 'nominalPeriodS'],
    errorPpm: (given) => errorPpmOf(given.nominalPeriodS, given.measuredPeriodS),
  },
  { fields: ['gainedS', 'elapsedS'], errorPpm: (given) => (1e6 * given.gainedS) / given.elapsedS },
  {
    // A slow RTC has long seconds, in which the reference counts more.
    fields: ['referenceCounts', 'referenceHz'],
    extra: 'clockS',
    errorPpm: (given) => errorPpmOf(given.clockS * given.referenceHz, given.referenceCounts),
  },
];

/** The bare crystal's error; undefined where the request names the correction itself. */
function measuredErrorPpm(request: Request): number | undefined {
  const isGiven = (field: Field | undefined) => field !== undefined && request[field] !== undefined;
  const givenOf = ({ fields, extra }: Measurement) => [...fields, extra].find(isGiven);
  const [used, second] = MEASUREMENTS.filter(givenOf);
  if (isGiven('correctionPpm')) {
    const surplus = used ? givenOf(used) : isGiven('inForcePpm') && 'inForcePpm';
    if (surplus) throw new InputError(surplus, 'cannot be given with correctionPpm');
    return undefined;
  }
  if (!used)
    throw new InputError(
      'correctionPpm',
      `is required, or one of ${MEASUREMENTS.map(({ fields }) => fields[0]).join(', ')}`,
    );
  if (second) throw new InputError(givenOf(second)!, `cannot be given with ${givenOf(used)}`);
  const missing = used.fields.find((field) => !isGiven(field));
  if (missing) throw new InputError(missing, `is required with ${givenOf(used)}`);

  const errorPpm = used.errorPpm({ clockS: 1, ...request } as Required<Request>);
  if (!(Math.abs(errorPpm) <= MOST_ERROR_PPM))
    throw new InputError(
      used.fields[0],
      `means an error of more than ${MOST_ERROR_PPM / 1e4}%: check it against ${used.fields.at(-1)}`,
    );
  return errorPpm - (request.inForcePpm ?? 0);
}

function measuredTrim(request: Request): z.infer<typeof measuredTrimSchema> {
  const part = rtcPart(request.part, request.trim);
  const errorPpm = measuredErrorPpm(request);
  const trim = { ...part.fixed(request.correctionPpm ?? -errorPpm!, request), ...part.timing?.(request) };
  return errorPpm === undefined ? trim : { ...trim, errorPpm, residualPpm: errorPpm + trim.correctionPpm };
}

export const rtcTrim = calculator({
  summary: 'The register values for a wanted correction, or for a measurement',
  requestSchema: trimRequestSchema,
  answerSchema: measuredTrimSchema,
  run: measuredTrim,
});
