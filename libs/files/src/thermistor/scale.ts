import { numberIn } from '../columns/numbers.js';
import { RESISTANCE, rounded, TEMPERATURE, unitIn, unitNamed } from '../columns/units.js';
import { ask, type Question } from '../questions.js';
import { isRatio, type Block } from './choose.js';
import { OHMS, unitInHeading, unitInText } from './resistance-units.js';
import { betaLine, rangeOf } from './shape.js';

/** A column's unit, with a note if that was assumed. */
interface Scale {
  unit: string;
  toBase: (value: number) => number;
  note?: string;
}

export type ScaledBlock = Block & { scales: Record<'temperature' | 'resistance', Scale> };

const DECLARED_R25 = new RegExp(
  String.raw`(?:(?<!/ ?)\bR[ _(@]*25|nominal[ _]resistance|resistance (?:at|@) ?25)(?: ?°? ?C)?\)?[ :=]*(?:[([](${OHMS})[)\]])?[ :=]*(\d[\d.,]*) *(${OHMS}|k\b)?`,
  'i',
);
const COLDEST_KELVIN = 190;
/** Thermistors for sensing have 1 to 680 kilohms at 25 C, so a number below this is kilohms. */
const LEAST_OHMS = 750;
/** The largest parts that are listed beside those have 5 megohms. */
const MOST_KILOHMS = 7500;

export const isUsualR25 = (ohms: number) => ohms >= LEAST_OHMS && ohms < 1000 * LEAST_OHMS;
const degreesIn = (unit: string, note?: string): Scale => ({ unit, toBase: TEMPERATURE[unit]!.toBase, note });
const ohmsIn = (unit: string, note?: string): Scale => ({ unit, toBase: RESISTANCE[unit]!.toBase, note });
const near = (a: number, b: number) => Math.abs(Math.log(a / b)) < 0.3;

/** The resistance at 25 C that the lines above a table declare. */
function declaredOhms(preamble: readonly string[]): number | undefined {
  const [, before, digits, after] = preamble.map((line) => DECLARED_R25.exec(line)).find(Boolean) ?? [];
  // Nobody writes 10 ohms as 10,000.
  const value = digits && numberIn(digits, { '.': 'point', ',': 'point' }, 'r25');
  const unit = unitNamed(RESISTANCE, after ?? before ?? '');
  return value && (unit || value >= LEAST_OHMS) ? RESISTANCE[unit ?? 'ohm']!.toBase(value) : undefined;
}

function temperatureScale(
  { temperature, resistance, provenUnit }: Block,
  preamble: readonly string[],
  stated?: string,
): Scale | Question {
  const known = stated ?? provenUnit ?? unitIn(TEMPERATURE, temperature.heading);
  if (known) return degreesIn(known);

  // If Celsius and Fahrenheit are confused, ln R over 1/T bends far more than any thermistor's does.
  const misfit = (unit: string) => betaLine(temperature.values, resistance.values, unit).misfit;
  const text = preamble.join('\n');
  const [saysC, saysF] = [
    /celsius|(°|deg\.?) ?C\b|\(C\)/i.test(text),
    /fahrenheit|(°|deg\.?) ?F\b|\(F\)/i.test(text),
  ];
  if (saysF && !saysC) return degreesIn('F');
  const falls = betaLine(temperature.values, resistance.values).betaK > 0;
  if (rangeOf(temperature.values)[0] > COLDEST_KELVIN || (falls && misfit('F') < misfit('C') / 2)) {
    const choices = Object.keys(TEMPERATURE).map((unit) => `temperature:${unit}`);
    return ask('unit', 'The temperatures name no unit, and do not look like Celsius', choices);
  }
  return degreesIn(
    'C',
    saysC
      ? undefined
      : 'The temperatures name no unit, and are read as Celsius; if they are not, give unit=temperature:F',
  );
}

/** `tempsC` are the block's temperatures in Celsius. */
function resistanceScale(
  { resistance, otherParts = [] }: Block,
  tempsC: readonly number[],
  preamble: readonly string[],
  stated: { unit?: string; r25?: number },
): Scale | Question {
  if (resistance.inOhms) return ohmsIn('ohm');
  if (stated.unit) return ohmsIn(stated.unit);

  const at25 = resistance.values[tempsC.indexOf(25)] || betaLine(tempsC, resistance.values).at(25);
  const r25 = stated.r25 ?? declaredOhms(preamble);
  const ratio = r25 && { unit: 'R/R25', toBase: (value: number) => rounded(value * r25) };
  const askR25 = (cause: string) =>
    ask('r25', `${cause}, and the file does not say how many ohms R25 is`, [], ['10000']);
  if (isRatio(resistance) && near(at25, 1)) return ratio || askR25('The table holds ratios R/R25');
  const inHeading = unitInHeading(resistance.heading);
  if (inHeading) return ohmsIn(inHeading);

  const fitting = r25 && Object.keys(RESISTANCE).find((unit) => near(RESISTANCE[unit]!.toBase(at25), r25));
  if (fitting) return ohmsIn(fitting);
  const above = unitInText(preamble.join('\n'));
  if (at25 === 1 && (ratio || !above))
    return ratio || askR25('The table has 1 at 25 C, so it may hold ratios R/R25');
  if (above) return ohmsIn(above);
  // The parts of one table share a unit.
  const sizes = [1, ...otherParts].map((multiple) => multiple * at25);
  const [unit, other] =
    Math.min(...sizes) < LEAST_OHMS && Math.max(...sizes) < MOST_KILOHMS ? ['kohm', 'ohm'] : ['ohm', 'kohm'];
  return ohmsIn(
    unit,
    `The resistances name no unit, and by their size are read as ${unit}; if they are not, give unit=resistance:${other}`,
  );
}

/** Gives each block its units. `units` and `r25` are what the user has stated. */
export function scaleBlocks(
  blocks: Block[],
  preamble: readonly string[],
  units: Map<string, string>,
  r25?: number,
): ScaledBlock[] | Question {
  // The first block may be the only one with headings.
  const first = blocks[0]!;
  const joined = (name: 'temperature' | 'resistance') => ({
    ...first[name],
    values: blocks.flatMap((block) => block[name].values),
  });
  const whole = { ...first, temperature: joined('temperature'), resistance: joined('resistance') };
  const temperature = temperatureScale(whole, preamble, units.get('temperature'));
  if ('option' in temperature) return temperature;
  const scaleOf = ({ provenUnit: unit }: Block): Scale =>
    unit && !units.has('temperature') ? degreesIn(unit) : temperature;
  const tempsC = blocks.flatMap((block) => block.temperature.values.map(scaleOf(block).toBase));
  const unit = units.get('resistance');
  const resistance = resistanceScale(whole, tempsC, preamble, { unit, r25 });
  if ('option' in resistance) return resistance;
  return blocks.map((block) => {
    // A block for high temperatures may go over from kilohms to ohms.
    const mayDiffer = block !== first && !unit && !block.resistance.inOhms && resistance.unit in RESISTANCE;
    const own = mayDiffer ? unitInHeading(block.resistance.heading) : undefined;
    return { ...block, scales: { temperature: scaleOf(block), resistance: own ? ohmsIn(own) : resistance } };
  });
}
