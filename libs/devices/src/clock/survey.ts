// How a profile's clocks run at room temperature. Where a factory has trimmed them, nearly all are close to right there.
import {
  curveOf,
  ESTIMATOR,
  invert,
  plus,
  ROOM_C,
  sheetPrior,
  transform,
  type CrystalSheet,
  type Information,
} from '#calibration';

const { survey: SURVEY } = ESTIMATOR.crystal.fleet;

/** Plain JSON. */
export interface Survey {
  /** The number of devices whose crystals have been measured. */
  devices: number;
  /** So many of them are far off that no factory can have trimmed them without telling us. */
  isFarOff: boolean;
}

export const NO_SURVEY: Survey = { devices: 0, isFarOff: false };

/** Each member is judged by its own data and the data sheet, since the fleet's prior would pull it towards the others. */
export function surveyFleet(members: readonly Information[], sheet: CrystalSheet, before: Survey): Survey {
  const prior = sheetPrior(sheet);
  const precision = invert(prior.covariance);
  const pull = transform(precision, prior.mean);
  const farOff = members.filter(({ matrix, vector }) => {
    const covariance = invert(plus(precision, matrix));
    const curve = curveOf({ mean: transform(covariance, plus(pull, vector)), covariance }, 0);
    return Math.abs(curve.errorPpm(ROOM_C)) > SURVEY.farPpm + SURVEY.sigmas * curve.sigmaPpm(ROOM_C);
  });
  const share = SURVEY.share[before.isFarOff ? 'stays' : 'begins'];
  return {
    devices: members.length,
    isFarOff: farOff.length >= Math.max(SURVEY.leastDevices, share * members.length),
  };
}
