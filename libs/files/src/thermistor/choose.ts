import { InputError, PTC_ADVICE } from '#calibration';
import { describeColumn, listColumns, requireColumn } from '../columns/headings.js';
import { RESISTANCE, TEMPERATURE, unitIn } from '../columns/units.js';
import { ask, type Question } from '../questions.js';
import type { NumberColumn } from './columns.js';
import { unitInHeading } from './resistance-units.js';
import { betaLine, evenness, isStepped, rangeOf, ratioTo, repeatsIn } from './shape.js';

/** A table, or one of the pieces of a long one that stand side by side. */
export interface Block {
  temperature: NumberColumn;
  resistance: NumberColumn;
  /** Set if a second column repeats the temperatures in another unit, which proves the unit of both. */
  provenUnit?: string;
  /** What was assumed in choosing the columns. */
  note?: string;
  /** The resistances of other parts whose columns name no unit, as multiples of this part's. */
  otherParts?: number[];
}

/** Headings of other signals, which may fall with temperature as a resistance does. */
const SIGNAL = /time|adc|code|count|volt|curr|[([]m?[avs][)\]]/i;
const OTHER = /[%±Δ∆α]|tol|dev|err|coef|tcr|alpha|beta|delta|slope|index|(?<![a-z])(d ?[tr]|b)(?![a-z])/i;
const RATIO = /ratio|factor|multipl|\/\s*\(?r[\s_(]*(25|0|o|n|ref)/i;
const NOMINAL = /no[mr]|cent(?!i)|typ(?!e)|mean|avg|mid|std|中心|标称/i;
const LIMIT = /min|max|low|high|upp|最[小大]/i;
/** One part's minimum and maximum lie within this ratio of its nominal value. Different parts lie further apart. */
const WIDEST_TOLERANCE = 1.45;
/** A thermistor's resistance keeps this close to `betaLine`. A divider's voltage or code does not. */
const PART_MISFIT = 0.04;

/** Every column is compared with every other, so a long log is thinned to this. */
const MAX_CELL_PAIRS = 200_000;
const NONE = 'None of the columns';

const headingsOf = (columns: NumberColumn[]) => columns.map((column) => column.heading);
const plain = (heading: string) => heading.normalize('NFKC');
export const isRatio = ({ heading }: NumberColumn) => RATIO.test(plain(heading));

function roleOf({ heading, inOhms }: NumberColumn): 'temperature' | 'resistance' | 'other' | undefined {
  const text = plain(heading);
  if (inOhms || /ohm|Ω/i.test(text)) return /[Δ∆]|\/ ?°?[ck]\b/i.test(text) ? 'other' : 'resistance';
  if (SIGNAL.test(text) || OTHER.test(text)) return 'other';
  if (RATIO.test(text) || /resist|widerst|^rt?(?![a-z])|^r(nom|min|max|typ)/i.test(text)) return 'resistance';
  const unit = unitIn(TEMPERATURE, text);
  if (/temp|^t(?![a-z])|^t(oper|amb)|°|温度/i.test(text) || (unit && !unitIn(RESISTANCE, text)))
    return 'temperature';
  return undefined;
}

const unitOf = (column: NumberColumn) => unitIn(TEMPERATURE, column.heading);
const twinUnit = (celsius: NumberColumn, other: NumberColumn) =>
  ['F', 'K'].find((unit) => repeatsIn(unit, celsius.values, other.values));
const goTogether = (temperature: NumberColumn, resistance: NumberColumn) =>
  betaLine(temperature.values, resistance.values, unitOf(temperature)).isNtc;

/** Keeps the nominal columns, and drops the minimum and maximum columns. */
function withoutLimits(columns: NumberColumn[]): NumberColumn[] {
  return narrow(
    columns,
    ({ heading }) => NOMINAL.test(heading),
    ({ heading }) => !LIMIT.test(heading),
  );
}

/** Applies each test in turn, unless it would leave nothing. */
function narrow(columns: NumberColumn[], ...tests: ((column: NumberColumn) => boolean)[]): NumberColumn[] {
  return tests.reduce((left, test) => (left.some(test) ? left.filter(test) : left), columns);
}

/** Finds temperature columns by heading, or else by even steps, or else by the best NTC fit to another column. */
function temperatureColumns(columns: NumberColumn[]): NumberColumn[] {
  const named = columns.filter((column) => roleOf(column) === 'temperature');
  // A tolerance column is in degrees too, so a matching resistance is required, unless there are too few rows to fit.
  const leading = named.filter(
    (column) =>
      column.values.filter(Number.isFinite).length < 3 || columns.some((other) => goTogether(column, other)),
  );
  const headed = leading.length > 0 ? leading : named;
  if (headed.length > 0) return areApart(headed) ? headed : withoutLimits(headed);
  const unnamed = columns.filter((column) => roleOf(column) === undefined);
  const fits = unnamed.flatMap((temperature) =>
    columns
      .filter((other) => other !== temperature && goTogether(temperature, other))
      .map((other) => ({ temperature, misfit: betaLine(temperature.values, other.values).misfit })),
  );
  const stepped = unnamed.filter(
    (column) => isStepped(column.values) && fits.some((fit) => fit.temperature === column),
  );
  const numbersRows = ({ column, values }: NumberColumn) =>
    [0, 1].includes(values[0]!) &&
    values[1] === values[0]! + 1 &&
    stepped.some((next) => next.column === column + 1);
  return stepped.length > 0
    ? stepped.filter((column) => !numbersRows(column))
    : fits
        .sort((a, b) => a.misfit - b.misfit)
        .slice(0, 1)
        .map((fit) => fit.temperature);
}

/** Of the columns that fall as a thermistor does, those that may be its nominal resistance. */
function nominalColumns(falling: NumberColumn[]): { candidates: NumberColumn[]; note?: string } {
  const narrowed = narrow(
    withoutLimits(narrow(falling, (column) => !isRatio(column))),
    (column) => roleOf(column) === 'resistance' || falling.length >= 3,
  );
  // Numbered headings are those of several parts or sensors.
  const numbered = new Set(narrowed.map(({ heading }) => heading.replace(/\D/g, ''))).size > 1;
  if (narrowed.length !== 3 || numbered) return { candidates: narrowed };

  const [low, middle, high] = narrowed.toSorted((a, b) => ratioTo(b.values, a.values) - 1) as [
    NumberColumn,
    NumberColumn,
    NumberColumn,
  ];
  const areLimits =
    Math.max(ratioTo(low.values, middle.values), ratioTo(middle.values, high.values)) < WIDEST_TOLERANCE;
  if (!areLimits) return { candidates: narrowed };
  const note = `Column ${middle.column + 1} is read as the nominal resistance, and columns ${low.column + 1} and ${high.column + 1} as its limits; for another, give map=resistance:COLUMN`;
  return { candidates: [middle], note };
}

/** Of two columns with the same temperatures, picks the column with even steps: the other was rounded from it. */
function exactOf(celsius: NumberColumn, twin: NumberColumn): Omit<Block, 'resistance'> {
  return isStepped(twin.values) && evenness(twin.values) > evenness(celsius.values)
    ? { temperature: twin, provenUnit: twinUnit(celsius, twin) }
    : { temperature: celsius, provenUnit: 'C' };
}

/** Whether the columns' ranges are disjoint, apart from a shared end. */
function areApart(temperatures: NumberColumn[]): boolean {
  const ranges = temperatures.map(({ values }) => rangeOf(values)).sort((a, b) => a[0] - b[0]);
  return ranges.slice(1).every(([lowest], i) => lowest >= ranges[i]![1]);
}

/** Whether the columns are pieces of one table: consecutive ranges, or interleaved rows. */
function continueEachOther(temperatures: NumberColumn[]): boolean {
  const distinct = new Set(temperatures.flatMap(({ values }) => values.filter(Number.isFinite)));
  const count = temperatures.reduce((sum, { values }) => sum + values.filter(Number.isFinite).length, 0);
  return (
    areApart(temperatures) ||
    (distinct.size === count && temperatures.every(({ values }) => isStepped(values)))
  );
}

/** `given` are the columns of temperature and resistance that the user has named. */
function blocksOf(columns: NumberColumn[], given: (number | undefined)[]): Block[] | Question {
  const headings = headingsOf(columns);
  const [givenT, givenR] = given.map((column) => columns[column ?? -1]);
  const which = (field: string, candidates: NumberColumn[]): Question => {
    const named = candidates.map(({ column }) => describeColumn(headings, column)).join(' or ');
    const cause = named
      ? `The ${field} may be ${named}`
      : `${NONE} ${listColumns(headings)} reads as the ${field} of an NTC thermistor`;
    return ask(
      'map',
      cause,
      (named ? candidates : columns).map(({ column }) => `${field}:${column + 1}`),
    );
  };

  const usable = columns.filter(
    (column) => column !== givenR && roleOf(column) !== 'other' && column.values.some(Number.isFinite),
  );
  const celsiusTwin = (other: NumberColumn) =>
    usable.find((column) => column !== other && twinUnit(column, other));
  const twins = usable.filter(celsiusTwin);
  const found = temperatureColumns(givenR ? [...usable, givenR] : usable).filter(
    (column) => column !== givenR,
  );
  const temperatures = givenT ? [givenT] : [...new Set(found.map((column) => celsiusTwin(column) ?? column))];
  if (temperatures.length === 0) return which('temperature', []);

  const others = usable.filter(
    (column) => !temperatures.includes(column) && !twins.includes(column) && roleOf(column) !== 'temperature',
  );
  // A block runs from its temperatures to the next block's, to the right unless resistances come first.
  const leftward =
    (others.find((column) => goTogether(temperatures[0]!, column))?.column ?? Infinity) <
    temperatures[0]!.column;
  const ownerOf = ({ column }: NumberColumn) =>
    leftward
      ? temperatures.find((other) => other.column > column)
      : temperatures.findLast((other) => other.column < column);
  if (temperatures.length > 1 && !continueEachOther(temperatures)) return which('temperature', temperatures);

  const blocks: Block[] = [];
  let gap: number | undefined;
  for (const temperature of temperatures) {
    const owns = (column: NumberColumn) => temperatures.length === 1 || ownerOf(column) === temperature;
    if (givenR && !owns(givenR)) continue;
    const near = others.filter(owns);
    const falling = near.filter((column) => goTogether(temperature, column));
    // The last block may be too short to fit a curve to, so later blocks copy the first block's layout.
    const alike = gap === undefined ? undefined : columns[temperature.column + gap];
    const named = near.filter((column) => roleOf(column) === 'resistance');
    const known = givenR ?? alike;
    const { candidates, note } = known
      ? { candidates: [known], note: undefined }
      : nominalColumns(falling.length > 0 ? falling : named);
    if (candidates.length !== 1) return which('resistance', candidates);
    gap = candidates[0]!.column - temperature.column;
    const twin = twins.find((other) => celsiusTwin(other) === temperature);
    blocks.push({
      ...(twin ? exactOf(temperature, twin) : { temperature }),
      resistance: candidates[0]!,
      note,
    });
  }
  return blocks.length > 0 ? blocks : which('temperature', temperatures);
}

function searchBlocks(columns: NumberColumn[], stated: Map<string, string>): Block[] | Question {
  const find = (name: string) => (name ? requireColumn(name, headingsOf(columns)) : undefined);
  const given = ['temperature', 'resistance'].map((field) => find(stated.get(field) ?? ''));
  const isFruitless = (found: Block[] | Question) => !Array.isArray(found) && found.message.startsWith(NONE);
  const byHeadings = blocksOf(columns, given);
  if (!isFruitless(byHeadings)) return byHeadings;
  // The headings may really be a title, or be misaligned, so try again from the numbers alone.
  const bare = columns.map((column) => (SIGNAL.test(column.heading) ? column : { ...column, heading: '' }));
  const byNumbers = blocksOf(bare, given);
  return isFruitless(byNumbers) ? byHeadings : byNumbers;
}

/** Refuses a table in which all that may be a resistance rises with the temperature, since no option mends that. */
function refusePtc(columns: NumberColumn[]): void {
  const countsRows = ({ values }: NumberColumn) => values.every((value, i) => value === values[0]! + i);
  const withRole = (role?: string) =>
    columns.filter((column) => roleOf(column) === role && column.values.some(Number.isFinite));
  const either = (role: string) =>
    withRole(role).length > 0
      ? withRole(role)
      : withRole().filter((column) => role === 'temperature' || !countsRows(column));
  for (const temperature of either('temperature')) {
    const resistances = either('resistance').filter(
      (column) => column !== temperature && !twinUnit(temperature, column),
    );
    const rises = ({ values }: NumberColumn) => betaLine(temperature.values, values).isPtc;
    if (resistances.length > 0 && resistances.every(rises))
      throw new InputError(
        'file',
        `has in ${describeColumn(headingsOf(columns), resistances[0]!.column)} a resistance that ${PTC_ADVICE}`,
      );
  }
}

function otherPartsOf({ temperature, resistance }: Block, columns: NumberColumn[]): number[] {
  const isOtherPart = (column: NumberColumn) => {
    const { isNtc, misfit, at } = betaLine(temperature.values, column.values, unitOf(temperature));
    const apart = Math.abs(Math.log(ratioTo(resistance.values, column.values)));
    const isSamePart = apart < Math.log(WIDEST_TOLERANCE) || Math.abs(apart - Math.log(1000)) < 0.01;
    return isNtc && misfit < PART_MISFIT && !isSamePart && Math.abs(at(25) - 1) > 0.1;
  };
  return columns
    .filter(
      (column) => roleOf(column) === roleOf(resistance) && !column.inOhms && !unitInHeading(column.heading),
    )
    .filter(isOtherPart)
    .map((column) => ratioTo(resistance.values, column.values));
}

/** The columns that hold the temperatures and the nominal resistances, or the question that is left. */
export function chooseBlocks(columns: NumberColumn[], stated: Map<string, string>): Block[] | Question {
  const stride = Math.ceil((columns[0]!.values.length * columns.length ** 2) / MAX_CELL_PAIRS);
  const thinned = columns.map((column) => ({
    ...column,
    values: column.values.filter((_, i) => i % stride === 0),
  }));
  refusePtc(thinned);
  const found = searchBlocks(thinned, stated);
  const whole = (thin: NumberColumn) => ({ ...thin, values: columns[thin.column]!.values });
  return Array.isArray(found)
    ? found.map((block) => ({
        ...block,
        temperature: whole(block.temperature),
        resistance: whole(block.resistance),
        otherParts: found.length === 1 ? otherPartsOf(block, thinned) : [],
      }))
    : found;
}
