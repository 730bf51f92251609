// What packed values store as one byte: its place in a list. Stored rows depend on these places, so add only at the
// ends, and keep an entry that has gone out of use. Anything that is not listed is stored in full.

/** Whole keys and values. There is room for 160. */
export const WORDS = `
  rtc part mode fixed table writes register address mask value correctionPpm startC stepC values unit mHz periodS
  minRewriteS trim bits encoding twos-complement sign-magnitude ppmPerStep offsetMode shiftWindow intervalS fromS toS
  method fleet-curve fleet-offset device-curve curve tempC errorPpm sigmaPpm parameters turnoverC peakPpm
  curvaturePpmPerC2 ageingPpmPerYear sigma temperaturesSeen minC maxC offsets readings strays noiseMs steps from to
  stepMs forecast at offsetMs sigmaMs
  sensor form equation an942 constants vdd adc sigmaC factoryErrorC m adcRef tRefC r25 beta steinhartHart a b c adc25
  cPerCount alpha adcGain adcOffset mvPerC offsetC
  charger window setting coldC hotC dataSheet device afterReset cold hot typC withinWindow
  none custom mcp79410 OSCTRIM s1c17w18 RTCTRM m41t83 ds3231 ntc bq25188 bq25190 TS_CONTROL`
  .trim()
  .split(/\s+/);

/** The keys of common objects, in their order. There is room for 64. */
export const SHAPES = [
  'rtc',
  'rtc sensor',
  'rtc charger',
  'rtc sensor charger',
  'part mode writes table',
  'part mode writes table periodS',
  'part mode writes correctionPpm',
  'register address mask value',
  'register address mask startC stepC values',
  'register address mask startC stepC values unit',
  'part form constants',
  'm adcRef tRefC',
  'part writes',
  'method curve parameters temperaturesSeen offsets steps forecast',
  'turnoverC peakPpm curvaturePpmPerC2 ageingPpmPerYear',
  'value sigma',
  'minC maxC',
  'readings strays noiseMs',
  'tempC errorPpm sigmaPpm',
  'at offsetMs sigmaMs',
  'from to stepMs',
  'method curve',
  'tempC adc sigmaC factoryErrorC',
  'part window setting dataSheet device afterReset withinWindow readings',
  'coldC hotC',
  'cold hot',
  'minC typC maxC',
].map((keys) => keys.split(' '));

/** Parts of the sentences that explain an update. There is room for 32. Of two that begin alike, the first is taken. */
export const PHRASES = [
  'Version ',
  'Takes the expected rate error from ',
  ' s/day',
  ', and moves the clock back by ',
  ', and moves the clock forward by ',
  'Moves the clock back by ',
  'Moves the clock forward by ',
  ', and includes ',
  ' ppm to steer the offset back',
  'Matches the trim to the latest curve.',
  ': Since update ',
  ' the clock runs as predicted.',
  ' moved the clock as predicted.',
  'New sensor constants, from ',
  'its own curve',
  "the profile's shape and its own offset",
  "the profile's average",
  ', correct readings by up to ',
  'The charger is set to ',
  " C, which at worst stays inside the cell's window of ",
  ', since the device reports no clock offset.',
  ' was not confirmed, so the whole state is sent again.',
  ' to ',
];
