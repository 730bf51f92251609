import { calculators } from '#devices';
import { asBuffer, parseJson } from '../http/json.js';

export async function calculate(name: keyof typeof calculators, json: Uint8Array): Promise<unknown> {
  return calculators[name]((await parseJson(asBuffer(json))) as never);
}
