import { DAY_MS, HOUR_MS } from '#calibration';

/** Every threshold that the controller decides by. What a tenant may change is in its profile's policy instead. */
export const CONTROLLER = {
  delivery: {
    /** An ack comes a moment after the sample that led to it. That lag must not make a daily call wait a second day. */
    ackLagMs: 5 * 60_000,
    /** The wait after a refused update. A refusal is likely to be repeated, so each further one doubles the wait. */
    backOffMs: 7 * DAY_MS,
    /** A pulled trim may take days to arrive, so another replaces it only if that adds this share to its gain. */
    overtakeShare: 0.1,
  },
  deferral: {
    /**
     * Samples that hold only the sensor's readings wait for a refit for less than this much data time. That bounds how
     * stale a device's figures and alerts can be.
     */
    longestMs: DAY_MS,
    /** The samples that wait are checked again with each new one, so their number is bounded too. */
    mostSamples: 300,
    /** A temperature this far beyond all that the device has met may call for another trim, so it does not wait. */
    marginC: 10,
  },
  leap: {
    /**
     * The least gap that is a leap: with no other device to compare with, with one, and with more. The fewer devices
     * there are, the likelier a long gap is only a device that is seldom read.
     */
    leastDays: [300, 90, 7],
    /**
     * A device that keeps to its new time for `believedDays` is believed. So is a device that leaps more than
     * `mostHeldRuns` times, since it is only seldom read.
     */
    believedDays: 2,
    mostHeldRuns: 2,
    /** A longer run of samples gets no alert, since it is a log from another period and not a slip of the date. */
    namedDays: 30,
    /** A profile remembers this many runs, which is room for a few leaps at once. */
    frontRuns: 12,
  },
  /** A verdict rests on the samples from this long before its update until it was given. */
  correction: { verdictDays: 60 },
  rollout: {
    /** Each wave reaches this many times as far as the one before: 5%, 25%, all. */
    widening: 5,
    /**
     * The next wave opens when more than this share of the devices that can give a verdict are verified. A majority is
     * enough, since failures stop the rollout by a rule of their own.
     */
    passShare: 0.5,
    /**
     * However many devices can give no verdict, the verified devices must exceed `share` of the places, or number
     * `devices`. A few lucky verdicts must not speak for a large wave.
     */
    leastVerified: { share: 0.25, devices: 20 },
    /** The share of `timeoutDays` after which a device counts as silent, and an applied update as watched. */
    patienceShare: 0.5,
    /** A rollout stops only after this many devices have failed. One ineffective trim is enough while none is verified. */
    leastFailures: 2,
    /**
     * A device has clearly more to gain than another at this many times its merit, which is the change in rate that
     * its readings will show. A swap costs no write, and a spare place does, so a spare place needs more.
     */
    meritRatio: { swap: 1.1, spare: 1.25 },
    /** A smaller difference in merit is never a clear one. */
    leastMeritPpm: 0.5,
    /**
     * Places stay as they are while more than this share of a profile's devices is pending a refit, since better
     * canaries may be among them.
     */
    backlogShare: 0.01,
    /** One review lets in this many devices at most. Their refits bring the next review. */
    candidates: 500,
  },
  learning: {
    /** A profile learns from this many devices at most. More would sharpen its mean by far less than its spread. */
    panelDevices: 400,
    /** Until its panel is full, a profile learns again when one device in this many has news. */
    newsOneIn: 20,
    /** A full panel changes slowly. It is read again after this many refits: a day later, or within the same day. */
    refits: { nextDay: 200, sameDay: 10_000 },
    /** The same data may change a profile's practice this many times. */
    practiceRounds: 3,
  },
  reference: {
    /** Enough of a group to tell whether it stepped as one. */
    peers: 200,
    /** Two clocks may step alike by chance, so a shared step takes this many, and one in `oneIn` of those heard since. */
    together: { least: 3, oneIn: 3 },
    /** Two steps are the same event if neither is `ratio` times the other, and they differ by less than `ms` or `share`. */
    alike: { ratio: 2, ms: 1500, share: 0.1 },
    /** Shared moves count while their sum is this share of the largest. A device remembers `keptMoves` at most. */
    standingShare: 0.4,
    keptMoves: 12,
    /** A step of over `leastMs` that leaves less than `leftShare` of itself as the offset is somebody setting the clock. */
    setting: { leastMs: 3000, leftShare: 0.5 },
    /** A larger error of the reference also counts only while the offset shows that share of it. */
    farMs: 5000,
    /** A reference that has moved gradually counts as moving for this long, while the filter finds the rate again. */
    settlesMs: 4 * DAY_MS,
    /** Gradual shared moves are the grid's if they turn round this often within a month, or once and go on for `movingMs`. */
    wander: { withinMs: 30 * DAY_MS, turns: 2, movingMs: 14 * DAY_MS },
    /** A step takes a second reading to confirm, so a peer that has reported this long after the step would show it. */
    showsAfterMs: 3 * DAY_MS,
    /**
     * A step may be the group's reference, so a shift waits until this many of the group have reported since the step,
     * or until `patienceMs` have passed.
     */
    awaitedPeers: 6,
    patienceMs: 7 * DAY_MS,
  },
  /** An update's effect counts toward a canary's merit beyond this many sigmas of the rate, or else by `leastShare`. */
  visibleEffect: { sigmas: 2, leastShare: 0.25 },
  firstTrim: {
    /** A clock's error is certain beyond this many sigmas. */
    sigmas: 2,
    /** A clock whose rate is right gets a first trim only to steer an offset beyond this share of `maxOffsetS`. */
    steersShare: 0.5,
    /** A young device waits while sync rules that have not been adopted are this likely in all. */
    rivalsChance: 0.5,
    /** A replaced factory trim goes unnoticed for this long, and the write must make up for that within `paybackDays`. */
    risk: { contacts: 1.5, leastDays: 3, paybackDays: 30 },
  },
  steering: {
    /**
     * Steering adds at most this share of `maxErrorSPerDay`, so that it does not break that limit itself. In fixed
     * mode it may add more if that is needed to outdo the weather or to move the part by one step.
     */
    mostRateShare: 0.9,
    /**
     * An offset that would take longer than this to steer away is somebody's mistake and not drift, and is left to the
     * alert.
     */
    longestDays: 120,
    /** The gain that an update needs rises by the steering and the weather's swing over this, since they will soon change. */
    transientDivisor: 3,
  },
  fixed: {
    /** An offset is steered away over two contacts or more, so that a missed one makes no overshoot; slower if calm. */
    steer: { leastContacts: 2, calmContacts: 3, calmDays: 7, weatherRatio: 3 },
    /** Shares of `maxOffsetS`: what steering leaves alone, what weather may add meanwhile, and a coarse part's swing. */
    offsetShare: { dead: 0.05, weather: 0.15, dwell: 0.25 },
    /**
     * Shares of `maxErrorSPerDay`. A new value must gain `worth`, since tomorrow's weather would undo a smaller
     * change. A part whose step is at most `fineStep` counts as fine.
     */
    rateShare: { worth: 0.1, fineStep: 0.2 },
  },
  table: {
    /** A table is aimed at the middle of half a year with no link. A young crystal's is aimed nearer, as it ages fast. */
    horizon: { mostDays: 90, leastDays: 15, ageShare: 0.5 },
    /** A table should outlast a lost link, so it steers slowly, and only an offset past this share of `maxOffsetS`. */
    steer: { days: 60, deadShare: 0.4 },
    /**
     * The share of `maxErrorSPerDay` that a new table must gain: `least` after no recent update, and `most` after very
     * many. Updates therefore stay few, however much the estimate moves.
     */
    worthShare: { least: 1 / 400, most: 1 / 5 },
    /** How long an update counts as recent, from how many recent updates the required gain rises, and how steeply. */
    patience: { days: 60, updates: 2, power: 6 },
    /** The season ahead weighs twice the present. Its spread shrinks where the recent spread shows an indoor site. */
    season: { days: 180, weight: 2, spreadC: 12, outdoorSpreadC: 4, indoorShare: 0.2 },
    /** Entries of less weight are skipped. Rounding averages out over at most `reachC` either side of an entry. */
    entries: { leastWeight: 1e-4, leastSpreadC: 1, reachC: 4 },
  },
  averageTable: {
    /**
     * A profile has learned its curve from this many devices. No reading will verify the table, so it must not rest on
     * a few odd units.
     */
    leastDevices: 5,
    /** A clock that has not been read for this long is not about to show a rate of its own. */
    unreadDays: 7,
    /**
     * The share of `maxErrorSPerDay` that a table must gain over an earlier one, or over a factory's trim. It is large
     * because no reading will show what the table did.
     */
    worthShare: 1 / 3,
  },
  shift: {
    /**
     * Shares of `maxOffsetS` from which a shift is worth an update of its own, and a place in another update. A clock
     * with no trim needs shifts for ever, so it gets `recurring` ones as seldom as its tolerance allows.
     * The shares weigh radio time against room: a shift must arrive while the offset is still under the limit.
     */
    offsetShare: { alone: 0.15, along: 0.01, recurring: 0.4 },
    /** A shift is also worth an update from this share of `maxShiftMs`, so that one shift still removes the offset. */
    maxShiftShare: 0.5,
    /** A smaller offset may be noise or rounding. */
    least: { sigmas: 3, resolutionShare: 0.75 },
    /** An offset that would take more shifts than this is somebody's mistake, and is left to the alert. */
    mostShifts: 60,
    /**
     * From this rate a clock creeps. A shift then overshoots against the creep, by this share of the offset that earns
     * a shift, so that the next shift is needed later.
     */
    creep: { leastPpm: 1, aheadShare: 0.8 },
    /** A step undoes a shift if it takes back all of it (dropped) or twice it (reversed). After `shifts`, the trim steers. */
    undone: { leastShare: 0.6, mostShare: 2.6, shifts: 2 },
  },
  due: {
    /** `setBy` allows for this many sigmas. A normal error would need 2.33 for 99 in 100, but weather has longer tails. */
    sigmas: 3,
    /** However calm its past, a clock with no temperatures may be in a cold snap that its readings do not show yet. */
    snap: { ppm: 6, days: 1 },
    /** The offset is forecast for these days, and is straight between them and beyond the last. */
    forecastDays: [1, 2, 4, 8, 15, 30, 60, 120, 240],
    /** A clock that would take longer to leave its tolerance is given this time. */
    neverDays: 36_500,
    /** A setting leaves a clock this near to true time. */
    setWithinMs: 1000,
    /** A head-end that sets what it reads has lost a clock after this many of its usual silences. */
    lostSilences: 3,
  },
  verdict: {
    /**
     * Log-likelihood ratios. A ratio passes e^n by chance at most once in e^n: 1 in 3,000 for a hold, 1 in 150 for a
     * pass. A pass may need less evidence because the next update catches a wrong pass, whereas only an admin ends a
     * hold.
     */
    logRatio: { ineffective: 8, verified: 5, suspect: 1 },
    /** A failed shift can also be read as a step by somebody else, which bounds the ratio that readings can reach. */
    shiftLogRatio: 3,
    /** Firmware that has been verified once is seldom at fault later, so it takes this much more to doubt it. */
    provenLogRatio: 2.5,
    /** How far off marginalised readings may have put the rate, if they assumed that an unproven trim worked. */
    assumedTrimPpm: 10,
    /** A smaller difference is lost in process noise and in a table's rounding. */
    leastEffectPpm: 1,
    /** Noise and small unnoticed steps can pass for a rate, so a hold waits until the fault has cost more than this. */
    leastHarm: { ms: 1000, sigmas: 10 },
    /** Each open verdict costs two more fits, so only this many of the latest are judged, besides the first. */
    latestUpdates: 2,
    /** How long the readings get to settle a suspicion by themselves. */
    suspicionDays: 10,
    /** A device with no temperatures is judged by the cautious fit, unless its first write came within this many days. */
    earlyDays: 10,
    /** No verdict is given while another sync rule could put the rate this far off. */
    mostDoubtPpm: 2,
    /** A trim of `leastPpm` that was in force for `seenDays` is tested for loss at the last `upsets` of the last `withinDays`. */
    lost: { logRatio: 6, leastPpm: 2, seenDays: 2, upsets: 2, withinDays: 14 },
  },
  findings: {
    /**
     * An alert opens `opensSigmas` beyond its limit, and clears only within `clearsShare` of the limit, so that it
     * does not flap. For `clock-drift` the sigma is wider than the curve's: it adds the estimate's `doubtPpm`, and how
     * far the week's weather moves the rate.
     */
    limit: { opensSigmas: 2, clearsShare: 0.7 },
    /** The same for an alert that goes by a probability: an unusual crystal. */
    chance: { opens: 0.95, clears: 0.3 },
    /** How far ahead forecasts look. Ageing and seasons take longer to tell on the rate. */
    forecastDays: { offset: 30, rate: 90 },
    /** This many readings in a row beyond the limit confirm an offset, whatever the fit makes of them. */
    farReadings: 3,
    /** An alert names a step, or a wrong start, as the reason for an offset if it is this share of the offset. */
    explainsShare: 0.25,
    /** A trim need not reach temperatures that lasted less: they are a test chamber's, or too brief to cost time. */
    lastingMs: 4 * HOUR_MS,
    /** What a clock may have drifted on top of a whole time zone or GPS era, and how near a step must be to 18 s. */
    notDrift: { driftedMs: 120_000, gpsMs: 300, gpsSigmas: 3, jumpedShare: 0.5 },
    /** Accidental steps are months apart, so this many in so few days are somebody's habit. */
    stepped: { steps: 4, withinDays: 7 },
    /** How long `trim-lost` stays open after the loss. */
    lostTrimMs: 7 * DAY_MS,
  },
  sensor: {
    /** New constants must correct a reading by this much to be worth a transmission. */
    worthC: 0.3,
    /** The average of fewer units is no ground for changing a unit that has never been measured. */
    leastUnits: 3,
    /** Such a unit gets the profile's average only where the correction exceeds this many sigmas of the average. */
    averageSigmas: 2,
    /**
     * A profile's devices are planned again when its average has moved by `worthShare` of `worthC` and by `sigmas` (at
     * most `mostNoiseC`), or when it rests on `unitsRatio` times as many units as before.
     */
    replan: { worthShare: 0.5, sigmas: 0.5, mostNoiseC: 1, unitsRatio: 2 },
  },
  charger: {
    /** A device's own trip band moves a little with each reading. It must clear the window by this much to undo anything. */
    hysteresisC: 0.25,
  },
} as const;
