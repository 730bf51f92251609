import {
  curveErrors,
  fitThermistor,
  steinhartHartCurve,
  thermistorPointSchema,
  type ThermistorFit,
} from '#calibration';
import { parseInput } from '#devices';
import { readRtFile, requireSettled, type RtFile } from '#files';
import { z } from 'zod';
import { asBuffer, MAX_ROWS, parseJson } from '../http/json.js';

/** Vendors' tables fit to a few tenths of a degree. */
const SUSPECT_ERROR_C = 2;

export const pointsSchema = z.strictObject({
  points: z.array(z.strictObject(thermistorPointSchema.shape)).max(MAX_ROWS),
});

function worstLineNote({ steinhartHart, maxErrorC }: ThermistorFit, points: RtFile['points']): string[] {
  if (maxErrorC < SUSPECT_ERROR_C) return [];
  const { residualsC } = curveErrors(steinhartHartCurve(steinhartHart), points);
  const { line } = points[residualsC.findIndex((errorC) => Math.abs(errorC) === maxErrorC)]!;
  return [`Line ${line} lies ${maxErrorC.toFixed(1)} C from the fit: look for a misprint or a wrong unit`];
}

export async function fitNtcPoints(json: Uint8Array): Promise<ThermistorFit> {
  return fitThermistor(parseInput(pointsSchema, await parseJson(asBuffer(json))).points);
}

export async function fitNtcFile(
  file: Uint8Array,
  options: Parameters<typeof readRtFile>[1],
  dryRun: boolean,
) {
  const { points, rejected, preview } = await readRtFile(asBuffer(file), options);
  if (dryRun) return { preview };
  requireSettled(preview.questions);
  const fit = fitThermistor(points);
  const notes = [...preview.notes, ...worstLineNote(fit, points)];
  return { ...fit, ...(rejected.length > 0 && { rejected }), ...(notes.length > 0 && { notes }) };
}
