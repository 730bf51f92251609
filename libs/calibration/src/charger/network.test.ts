import fc from 'fast-check';
import { nearestE96 } from './design.js';
import { TsNetwork, tsNetworkSchema } from '../index.js';

const between = (min, max) => fc.nat(1000).map((step) => min + ((max - min) * step) / 1000);
/** A place within a tolerance, from -1 to 1, which is at one of its limits most of the time. */
const place = fc.oneof(fc.constant(-1), fc.constant(1), between(-1, 1));
const spread = (typ, pct) => ({ min: typ * (1 - pct / 100), typ, max: typ * (1 + pct / 100) });

const designs = fc.record({
  r25: between(2000, 100_000),
  beta: between(2800, 4700),
  seriesShare: fc.oneof(fc.constant(0), between(0, 0.5)),
  parallelShare: fc.oneof(fc.constant(Infinity), between(1, 30)),
  bias: between(5, 100),
  tripC: between(-20, 70),
  pct: fc.array(between(0, 5), { minLength: 5, maxLength: 5 }),
  at: fc.array(place, { minLength: 6, maxLength: 6 }),
});

/** A design, and one unit of it whose trip is found by search, with none of the library's algebra. */
function build({ r25, beta, seriesShare, parallelShare, bias, tripC, pct, at }) {
  const [r25Pct, betaPct, resistorPct, biasPct, thresholdPct] = pct;
  const voltsOf = (places) => (tempC) => {
    const off = (value, percent, index) => value * (1 + (places[index] * percent) / 100);
    const ntc = off(r25, r25Pct, 0) * Math.exp(off(beta, betaPct, 1) * (1 / (tempC + 273.15) - 1 / 298.15));
    const leg = ntc + off(seriesShare * r25, resistorPct, 2);
    return off(bias * 1e-6, biasPct, 4) / (1 / leg + 1 / off(parallelShare * r25, resistorPct, 3));
  };
  const threshold = spread(voltsOf([0, 0, 0, 0, 0])(tripC), thresholdPct);
  const unitVolts = voltsOf(at);
  const unitThreshold = threshold.typ * (1 + (at[5] * thresholdPct) / 100);
  let [lowC, highC] = [-200, 1000];
  while (highC - lowC > 1e-8) {
    if (unitVolts((lowC + highC) / 2) > unitThreshold) lowC = (lowC + highC) / 2;
    else highC = (lowC + highC) / 2;
  }
  fc.pre(lowC > -199 && highC < 999);
  const components = {
    ntc: { r25, beta, r25TolerancePct: r25Pct, betaTolerancePct: betaPct },
    seriesOhms: seriesShare * r25,
    parallelOhms: parallelShare * r25,
    resistorTolerancePct: resistorPct,
  };
  return { network: new TsNetwork(components, spread(bias, biasPct)), threshold, unitVolts, unitTripC: lowC };
}

const within = (value, [lowest, highest], slack) => value >= lowest - slack && value <= highest + slack;

test('no sampled network trips outside its reported worst case', () => {
  fc.assert(
    fc.property(designs, (design) => {
      const { network, threshold, unitTripC } = build(design);
      const { minC, typC, maxC } = network.tripBand(threshold);
      return within(unitTripC, [minC, maxC], 1e-6) && Math.abs(typC - design.tripC) < 1e-6;
    }),
    { seed: 1, numRuns: 3000 },
  );
});

test('no sampled network shows a voltage outside its expected range', () => {
  fc.assert(
    fc.property(designs, between(-40, 85), (design, tempC) => {
      const { network, unitVolts } = build(design);
      return within(unitVolts(tempC), network.voltsRange([tempC, tempC]), 1e-12);
    }),
    { seed: 2, numRuns: 1000 },
  );
});

test('no sampled network trips outside the range through one of its own readings', () => {
  fc.assert(
    fc.property(designs, between(-20, 70), (design, tempC) => {
      const { network, threshold, unitVolts, unitTripC } = build(design);
      const reading = { tempsC: [tempC, tempC], volts: [unitVolts(tempC), unitVolts(tempC)] };
      return within(unitTripC, network.tripRangeThrough(reading, threshold), 0.02);
    }),
    { seed: 3, numRuns: 3000 },
  );
});

describe('an R-T table', () => {
  const BIAS = spread(100, 0);
  const table = [
    { tempC: 0, ohms: 27_000, minOhms: 25_000, maxOhms: 29_000 },
    { tempC: 25, ohms: 10_000, minOhms: 9500, maxOhms: 10_500 },
    { tempC: 30, ohms: 8300, minOhms: 7800, maxOhms: 10_000 },
  ];

  test("widens the band to the vendor's own limits", () => {
    const band = new TsNetwork(tsNetworkSchema.parse({ ntc: { table } }), BIAS).tripBand(spread(1, 0));
    expect(band).toEqual({
      minC: expect.closeTo(23.56, 2),
      typC: expect.closeTo(25),
      maxC: expect.closeTo(30),
    });
  });

  test.each([
    [[table[0], { tempC: 25, ohms: 10_000 }], /minOhms in every row or in none/],
    [[table[0], { ...table[1], minOhms: 10_100 }], /between minOhms and maxOhms/],
    [
      [
        { tempC: 0, ohms: 8480 },
        { tempC: 5, ohms: 8761 },
      ],
      /must fall/,
    ],
  ])('is refused when it is unsound: %#', (rows, message) => {
    const [issue] = tsNetworkSchema.safeParse({ ntc: { table: rows } }).error.issues;
    expect(issue).toMatchObject({ path: ['ntc', 'table'], message: expect.stringMatching(message) });
  });
});

test('E96 has 96 values a decade, and the nearest is taken across decades', () => {
  const decade = new Set(Array.from({ length: 880 }, (_, index) => nearestE96(100 + index)));
  expect(decade.size).toBe(96);
  expect([...decade].slice(0, 8)).toEqual([100, 102, 105, 107, 110, 113, 115, 118]);
  expect([9.9, 4990, 11_959, 987_000].map(nearestE96)).toEqual([10, 4990, 12_100, 976_000]);
});
