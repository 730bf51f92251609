import { DAY_MS, HOUR_MS } from './units.js';

/** Every constant that the estimators are tuned by. A `chance` is a probability, and a `cost` is minus its logarithm. */
export const ESTIMATOR = {
  crystal: {
    /** Logarithmic ageing is fast for about this long, and then slows down. */
    ageingKneeDays: 30,
    /**
     * Prior sigmas of a design's average about its data sheet, and of a unit about that average. The peak's is a share
     * of the tolerance. Shape is in shares of the u^2 weight, taken as `leastBendPpm` or more so that a flat sheet has some.
     */
    prior: {
      peakShare: 0.6,
      leastBendPpm: 1.5,
      design: { turnoverC: 3, bendShare: 0.18, cubicShare: 0.04, ageingPpm: [1.2, 0.7] },
      unit: { turnoverC: 3, bendShare: 0.08, cubicShare: 0.022, ageingPpm: [1.2, 0.5] },
    },
    /** Sigmas of the six weights that are so wide that they say nothing. */
    diffuseSigmasPpm: [5000, 300, 300, 100, 100, 100],
    /**
     * The prior's rare components: a wrong load capacitor, a different crystal altogether, an RC oscillator, and a
     * fleet's long tails. With them, such a crystal is learned, and its drift is not mistaken for a series of steps.
     */
    rare: {
      wrongLoad: { chance: 0.01, sigmasPpm: [150, 0, 0, 0, 0, 0] },
      anything: { chance: 0.003, sigmasPpm: [1500, 30, 20, 2, 8, 8] },
      rc: { chance: 0.0005, sigmasPpm: [30_000, 300, 100, 10, 30, 30] },
      tail: { chance: 0.03, addedVarianceRatio: 5 },
    },
    /** Soldering and shelf time move a crystal after the factory has measured it, and the measurement can be wrong. */
    factory: { sigmaPpm: 0.8, sigmaC: 1.5, wrongChance: 0.002, wrongSigmaPpm: 50 },
    /**
     * A usual crystal's frequency walks by 0.25 ppm in a year, and has a flicker that fades within days. This noise
     * keeps slow wander out of the curve's slope. Each device scales it by its own fit.
     */
    processNoise: { walkPpm2PerDay: 0.013 ** 2, flickerPpm: 0.1, flickerDays: 7 },
    noiseFit: {
      /**
       * Where each device's fit starts, and its floor. The floor also blurs the edges of a coarse clock's resolution.
       * `weatherPpm` is how far unobserved weather moves the rate in a day, so that a cold snap is not taken for
       * faulty firmware.
       */
      initial: { offsetMs: 100, frequencyPpm: 0.3, processScale: 1, weatherPpm: 2, onTick: false },
      least: { offsetMs: 3, frequencyPpm: 0.05, processScale: 0.3, weatherPpm: 0.3, perResolution: 20 },
      /** Two readings fit any line, and say nothing of the noise or of a fault. */
      leastReadings: 3,
      /** The cost of one doubling, and the search's reach. A figure is stiffer once marginalised readings back it. */
      doubling: { firstCost: 0.2, laterCost: 4, processCost: 2, most: 10 },
      /** With no temperatures, weather and noise are fitted in turn for as long as the noise rises by this ratio. */
      alternation: { riseRatio: 1.2, mostRounds: 4 },
      /** Until an epoch is marginalised, the noise is fitted again on reaching each of these numbers of epochs. */
      atEpochs: [5, 7, 10, 15, 24],
    },
    /**
     * Late replies are common, and doubting one reading costs little. A fault's density falls as 1/size, over `eFolds`
     * in all (ten of either sign).
     */
    outlier: { chance: 0.03, eFolds: 20, sizeSigmas: 2 },
    /**
     * A clock is expected to be stepped every 100 days, plus as often as its own record shows. That is rarer than an
     * outlier, so a step needs a second reading to confirm it. Steps well under `smallMs` are not expected.
     */
    clockStep: { leastPerDay: 0.01, priorDays: 20, leastChance: 0.003, mostChance: 0.5, smallMs: 300 },
    /** A head-end seldom misses a clock, but one that it missed last time is likely to be out of its reach. */
    setting: {
      missedChance: 0.02,
      missedAgainChance: 0.9,
      /**
       * The offset is left to whoever sets the clock if their threshold is at most `keepsWithinS`, or after
       * `habitCount` reported settings in a row. A shift on top of their setting would correct the clock twice.
       */
      keepsWithinS: 10,
      habitCount: 2,
      /** Exact steps come from a server that keeps the clock, so the offset is left to it for this long after each. */
      keptForDays: 30,
      /** From this resolution a reading is coarse. */
      coarseMs: 100,
      /** How far the rate since a daily setting may be from the whole day's. */
      daySwingPpm: 2,
      /** The share of a coarse reading's sigma that repeats cannot remove: if they are all equal, and if they are not. */
      flatShare: 1,
      variedShare: 0.35,
      /** Unless it is declared whether such a clock rounds down, this share of its resolution is in doubt too. */
      roundingShare: 0.2,
    },
    syncChoice: {
      /** The thresholds that are tried, for settings to true time and for moves by whole seconds. */
      setOverS: [0, 0.5, 1, 2, 3, 4, 5, 7, 10, 15, 30, 60],
      moveOverS: [1, 2, 3, 4, 5, 10],
      /** Daily rules are tried this many hours apart, and hourly once one of them comes within `promisingCost`. */
      roughHours: 6,
      promisingCost: 1,
      /** What speaks against a rule before the data does. */
      priorCost: { anyRule: 5, oddHour: 2.5, roundsDown: 7 },
      /** A rule is changed for one that is likelier by this much: in a fleet, and in one device against its fleet. */
      margin: { fleet: 3, device: 10 },
      /** One device counts no more than this against a rule. A candidate that falls `giveUpCost` behind is not run to its end. */
      refutedCost: 25,
      giveUpCost: 15,
      /** Scoring runs the filter dozens of times, so it keeps only this many hypotheses. */
      hypotheses: 3,
      /** Flat readings are also what a batch of crystals gives whose errors spread only this far. */
      tightTolerancePpm: 3,
      /** The cost of an ordinary crystal in such a batch. */
      oddOneCost: 3,
      /** Noise this many times the usual may come from a wrong rule. */
      inflatedRatio: 2,
      /**
       * A rule is adopted only if `showingShare` of the devices have `leastReadings` readings, in which the rule acted
       * `leastSettings` times on an offset beyond `showsMs`. A single setting could be an accidental step.
       */
      leastReadings: 5,
      leastSettings: 2,
      showsMs: 200,
      showingShare: 0.1,
      /** A less likely rival does not widen the sigma. */
      rivalChance: 0.02,
      /** A group with this many scored devices has a rule of its own. */
      groupDevices: 3,
      /** The rules are scored at each of a device's first readings, then every so many, and seldom once it is old and calm. */
      readings: { eachUpTo: 12, every: 8, calmFrom: 28, calmEvery: 32 },
    },
    firstWrite: {
      /**
       * A bare crystal is off by `barePpm`, and a factory's trim leaves `leavesPpm`. The chance that our first write
       * replaced a trim is `chance` times the likelihood ratio of those two, so it runs from `leastChance` for a clock
       * that is far off at 25 C up to 5% for a clock that is right. A built-in table differs in shape too.
       */
      found: {
        chance: 0.01,
        leastChance: 0.002,
        barePpm: 15,
        leavesPpm: 3,
        sigmaPpm: 12,
        shapeSigmasPpm: [5, 2.5, 0.5],
      },
      /** A wrong mode bit or period halves or doubles the step. */
      gains: [
        { mean: 0.5, sigma: 0.08, chance: 0.002 },
        { mean: 1, sigma: 0.2, chance: 0.001 },
        { mean: 2, sigma: 0.6, chance: 0.003 },
      ],
      /** The chance of what other devices of the profile have shown. */
      learnedChance: 0.95,
      /** A smaller gain is firmware that ignores its trims. */
      leastGain: 0.25,
      /** The log-likelihood ratios from which a device speaks for an effect, and against it. */
      tellingLogRatio: 4,
      againstLogRatio: 1,
      /** A profile's gain is reported from this far off 1, changed when it moves by `movesShare`, and never surer than that. */
      gain: { leastShare: 0.1, movesShare: 0.03, leastDevices: 2 },
    },
    /** A design is flat, or bare, from this log-likelihood ratio. A data sheet with less curvature has no bare shape to tell. */
    compensation: { logRatio: 6, leastCurvaturePpmPerC2: 0.01 },
    /** A clock that advances by less than `share` of the time, and `mostMs`, repeats itself. It has stopped if it goes on so. */
    repeat: { share: 0.02, mostMs: 2000, stoppedReadings: 2, stoppedMs: 3 * HOUR_MS },
    dense: {
      /** A reading misses by more than its grain, its scatter and a change of rate allow. At first the rate is unknown. */
      grains: 1.5,
      scatters: 6,
      leastMs: 100,
      ppm: 20,
      firstPpm: 1000,
      firstScatterMs: 50,
      scatterReadings: 16,
      /** The rate that bridges a step is the mean over this long, and may be off by `ratePpm`. */
      rateMemoryMs: DAY_MS,
      ratePpm: 3,
      /** After this many readings that agree with nothing, the filter gets them as they are. */
      mostWithheld: 4,
    },
    /** A reading departs from the curve by more than `ppm` and unseen temperatures explain. A run of them must outweigh noise. */
    departure: { ppm: 3, sigmas: 2, leastMs: 400, noiseSigmas: 5, mostNoiseMs: 250, resolutions: 1.1 },
    /**
     * No hypothesis fits a clock if the best one takes `faults` of its last `readings` for outliers, steps or jumps.
     * So many faults are unlikely to be real, so the estimate is then not trusted for a rate or an update.
     */
    misfit: { readings: 8, faults: 5 },
    /**
     * A shock moves a crystal by about `ppm`. A new board can move it by any amount, the larger the rarer. The low
     * `chance` makes a jump the explanation of last resort, which is still adopted within days.
     */
    jump: { chance: 1e-4, ppm: 15 },
    /**
     * Faults are tried only for a reading that misses by `faultSigmas`, or whose prediction has `varianceRatio` times its
     * variance. A mode is not tried if it is less likely than an outlier by `hopelessCost`.
     */
    gate: { faultSigmas: 1.8, varianceRatio: 2, jumpSigmas: 3, hopelessCost: 12 },
    /**
     * Each hypothesis costs a filter, so at most `hypotheses` are kept, all within `cost` of the best. Two hypotheses
     * are merged if each of their states agrees this closely.
     */
    beam: { hypotheses: 8, cost: 12, mergeSquaredSigmas: 0.3, mergeVarianceRatio: 1.5 },
    /**
     * An update in doubt takes effect before the first reading with `firstChance`, before the second with half of
     * that, before the third with a third, and so on. With a constant chance, mere waiting would pass for proof that
     * it was applied. An update that seemed to be in force may yet turn out not to be, with `mistakenChance`.
     */
    pending: { firstChance: 0.5, mistakenChance: 0.002, likelyChance: 0.5 },
    /** An error in the assumed trim keeps its sign for `persistsMs`. An overtaken update's error grows with time. */
    trimError: { unknownSigmaPpm: 300, persistsMs: 5 * DAY_MS, growsMs: 5 * DAY_MS, mostGrowthRatio: 1000 },
    /**
     * An ack may be dated up to `latestMs` after its update took effect, so over that time a change of trim counts as
     * noise. A change of less than `trustedPpm` is too small to matter, and the ack's time is then trusted.
     */
    ack: { latestMs: 10 * DAY_MS, trustedPpm: 1 },
    /**
     * Epochs are marginalised `blockEpochs` at a time, each block judged with the same look-ahead of `judgedEpochs` -
     * `blockEpochs`, so that batching cannot change the curve. The newest `unsettledEpochs` wait for late samples. A
     * refit therefore filters 28 to 35 epochs.
     */
    window: { judgedEpochs: 26, blockEpochs: 8, unsettledEpochs: 10 },
    /** With these, a sample may be a month later than the window allows before the whole history is read again. */
    snapshots: { everyMs: 30 * DAY_MS, kept: 2 },
    /** Readings this close in time and temperature make one epoch, so that a device that reports often costs no more. */
    group: { durationMs: 6 * HOUR_MS, rangeC: 8, samples: 500, shareOfAge: 0.25, lineReadings: 5 },
    /** Without readings an epoch is still made this often, as a place to resume from. */
    checkpoint: { afterMs: 30 * HOUR_MS, samples: 2000, kept: 2, mergedUpToMs: 7 * DAY_MS },
    /** This many whole-second readings reveal an undeclared whole-second clock. A late reply need not be whole. */
    wholeSeconds: { leastReadings: 3, share: 0.6 },
    /** They are exact instead if that is likelier by `logRatio`, and their fractions lie all round the second. */
    onTick: { logRatio: 8, mostResultant: 0.8, secondMs: [700, 1300] },
    /** Sun on an enclosure manages a leap of about this size. A jittery sensor is allowed more. */
    leap: { atOnceC: 5, perRootHourC: 3, jitterRatio: 5, jitterReadings: 16 },
    /** A larger leap is a glitch if one of this many later readings takes it back within `lastsMs`, or `gaps` of the usual. */
    glitch: { readings: 3, lastsMs: 4 * HOUR_MS, gaps: 1.5 },
    /** The sigma of the mean temperature between two readings grows quickly for hours, and then slowly for days. */
    gap: { leastC: 0.1, perHourC: 0.2, dailyC: 3, hoursPerC: 60, mostC: 10, changeShare: 0.15 },
    /** The turnover is uncertain, so the slope is never taken as zero. A table cancels most of an unseen change. */
    gapSlope: { turnoverC: 6, tableShare: 0.4 },
    /**
     * A device is blind after this long with no temperature. Unobserved weather may by then have moved its rate by
     * `changePpm`, which must not be taken for faulty firmware.
     */
    blind: { afterMs: 2 * DAY_MS, changePpm: 15, regainedPpm: 0.5 },
    /** Smaller steps are taken out of the fit too, but are not listed: they are more often the network's than the clock's. */
    listedSteps: { kept: 4, leastMs: 200 },
    /** An offset is confirmed if the hypotheses that put it this near hold this much of the probability. */
    confirmed: { sigmas: 3, slackMs: 100, chance: 0.9 },
    /** The cautious fit blurs a coarse clock's readings by a part of its resolution, and expects more of unseen weather. */
    caution: { blursPerResolution: 3, weatherRatio: 1.5, leastWeatherPpm: 3 },
    /** The filter takes its noise and its prior as exact. They are estimates, so reported sigmas are widened. */
    sigmaRatio: 1.1,
    /** A turnover is reported only if it is within `mostU` times 25 C of 25 C, and the curvature is significant. */
    turnover: { mostU: 3, curvatureSigmas: 2 },
    /**
     * Method 1 needs this range of temperature, and the device's own data to have halved the slope's sigma. With less,
     * the curve's shape is still mostly the profile's.
     */
    ownCurve: { rangeC: 15, varianceShare: 0.25 },
    /** A longer silence is an outage or an import. An upload weighs by the days it covers, so stragglers hardly count. */
    contact: { longestDays: 30, weightPerDay: 0.5, mostWeight: 0.5 },
    fleet: {
      rounds: 12,
      /** A clock is far off at room temperature beyond `farPpm` and `sigmas`. A fleet is untrimmed if this many are. */
      survey: { farPpm: 4.5, sigmas: 2, leastDevices: 3, share: { begins: 1 / 3, stays: 1 / 6 } },
      /** The data sheet's spread counts as this many devices, so that a handful cannot shrink it to nothing. */
      sheetDevices: 3,
      /** With this many devices, half of a correlation between two terms is kept; with fewer it is mostly chance. */
      correlationDevices: 40,
      /**
       * A device's weight falls off beyond this squared distance from the mean, or this multiple of the median, so
       * that an odd crystal cannot move its profile. `power` applies to the squared distance, so the weight falls with
       * the sixth power of the distance.
       */
      outlier: { squaredSigmas: 14, medianRatio: 4, power: 3 },
      /** A whole design can have the wrong load capacitor. */
      designSigmasPpm: [100, 0, 0, 0, 0, 0],
      /** More folds waste less of a small fleet. A large fleet has devices to spare, and each fold costs a fit. */
      folds: { small: 8, smallDevices: 64, medium: 4, mediumDevices: 160, large: 2 },
    },
  },
  weather: {
    /** Temperatures that bridge a longer hole say next to nothing of the site. */
    hole: { afterMs: 2 * DAY_MS, weight: 0.02 },
    /** No site's temperatures spread this widely in a day, or in weeks: they are a test chamber's. */
    chamberSpreadC: { day: 12, weeks: 20 },
    /** The time constants of the present temperature, a spell of weather, "recent" temperatures and the season's level. */
    memoryDays: { present: 1, spell: 3, recent: 7, level: 10 },
    /** A trend is shrunk as if by `priorDays` of level weather, and is no steeper or longer than a season's. */
    trend: { priorDays: 30, steepestCPerDay: 0.3, longestDays: 60 },
  },
  sensor: {
    /** How far each term of a batch may be from its data sheet, and how far its units usually are from each other. */
    batchSigmasC: [10, 6, 1, 0.4],
    unitSigmasC: [1.5, 0.6, 0.15, 0.05],
    /** A term's spread is estimated from units that cut its variance this much. The usual spread counts as `priorUnits`. */
    spread: { varianceRatio: 10, leastUnits: 3, priorUnits: 2 },
    /** A unit this far out is left out of the batch's average; a term this far out is fitted from the unit alone. */
    outlierSigmas: { unit: 4, term: 2.5 },
    /** This many units get an average that leaves them out. Any other has too small a share for that to matter. */
    heaviestUnits: 12,
    /** Pairs of reading and reference are clustered by band. Past `mostPairs` the oldest fade, so that drift is followed. */
    cluster: { bandC: 10, agreesWithinC: 2.5, mostPairs: 50 },
    /** A pair leaves a cluster that disagrees `keptShare` of its count, so that a wrong reference fades and is outvoted. */
    dissent: { keptShare: 0.8, leastPairs: 0.5, outvotedRatio: 2 },
    /** The noise of one pair, and the error that no number of pairs in one band averages away. */
    noise: { pairC: 0.2, bandC: 0.08, scatterPoints: 4 },
    /** A cluster is dropped if it is this far from the curve through the others. */
    outlier: { sigmas: 4, leastC: 1.5 },
    /** An uncalibrated slope can change the error by this share of a change in temperature. */
    slopeShare: 0.15,
    /** A unit seen over `wideRangeC` has a curve of its own. The cubic is not followed beyond `holdsC`. */
    curve: { wideRangeC: 30, holdsC: [-55, 130] },
    /** How far a point measured on the production line, or by the chip's maker, is trusted. */
    factorySigmaC: { line: 0.5, chip: 2 },
    /** Beyond these a reported temperature is a fault code, such as -127. Codes have room for a poor calibration. */
    plausibleC: { reported: [-60, 126], converted: [-65, 150], reference: [-65, 150] },
    /** A reference confirms even an implausible reading within `confirmsC`, and is paired with one up to `pairsMs` older. */
    reference: { confirmsC: 25, pairsMs: 600_000, stillC: 1 },
    /** Constants that are further than this from the exact conversion, and further than one code, are not sent. */
    misreadsC: 2,
    /**
     * Two sets of constants this close need not be told apart. While an update is in doubt, a temperature is kept if
     * the midpoint of its two possible values is this close to both, and is otherwise left out.
     */
    alikeC: 1,
    /** After this many readings by its factory constants, firmware is taken to ignore new ones for a time. */
    unheeded: { readings: 4, forMs: 90 * DAY_MS },
    jump: {
      /** No enclosure in the field moves further than this between two readings. */
      atOnceC: 25,
      perHourC: 20,
      /** A unit is also allowed a multiple of its largest recent step, which fades with each reading. */
      largestStep: { ratio: 6, withinMs: 2 * HOUR_MS, keptShare: 0.98 },
      /** A step this large is false as soon as the reference does not share it. */
      refutableC: 15,
      agreesWithinC: 10,
      afterReadings: 6,
      /** A new level that holds for this long, at a temperature that a meter can have, was a real move. */
      settlesMs: 7 * DAY_MS,
      settlesWithinC: [-45, 95],
    },
    stuck: {
      /** A sensor is stuck if the reference or the supply has moved by this much, for this many readings in a row. */
      referenceC: [2.5, 5],
      referenceSteps: 2.5,
      contradictions: 3,
      /** It is also stuck if it used to rise and fall over several steps, and has never rested nearly this long. */
      turns: 3,
      rangeC: 1,
      rangeSteps: 6,
      repeats: 12,
      timesLongest: 6,
      lastsMs: DAY_MS,
      /** With no such record, its resolution tells: no room keeps so fine a code still for so long. */
      fineCodeC: 0.3,
      fineLastsMs: 14 * DAY_MS,
    },
    /**
     * A fault is reported after `faults` readings over `lastsMs`, and until `endsAfterReadings` valid readings in a
     * row, so that a single glitch raises no alert and an intermittent fault does not flap.
     */
    episode: { faults: 4, lastsMs: 2 * HOUR_MS, endsAfterReadings: 4 },
    /** Checkpoints for late samples, and enough fault spans between two unless the sensor fails many times a week. */
    memory: { checkpointsEveryMs: [24 * DAY_MS, 2 * DAY_MS], faultSpans: 24 },
  },
  charger: {
    /**
     * One reading may be wrong, so fewer than `quorum` readings neither raise an alert nor narrow a trip band. The
     * `nearest` readings to a trip narrow its band.
     */
    readings: { quorum: 3, nearest: 9 },
    /** The latest `readings` are kept for each band of temperature, so that last winter's stay through the summer. */
    bands: { widthC: 10, lowest: -2, highest: 5, readings: 5 },
    /** A fault may show only on cold nights or hot days, so it stands for weeks. A reading lasts until its season returns. */
    standsMs: { fault: 14 * DAY_MS, reading: 400 * DAY_MS },
    /** Above the cold threshold by this factor, the bias source or the ADC may have run out of range. */
    headroomRatio: 1.25,
    /** Where no exit threshold is given, a zone may last until the voltage is back by this factor: 6 to 10 C. */
    hysteresisRatio: 1.3,
  },
} as const;
