import { InputError } from '#calibration';
import { z } from 'zod';
import { statedUnits } from '../columns/mapping.js';
import { marksFor } from '../columns/numbers.js';
import { RESISTANCE, TEMPERATURE } from '../columns/units.js';
import { RECALCULATE, UNCALCULATED } from '../formats/row.js';
import { openTable, type FileSource, type Table } from '../formats/table.js';
import { byField, DECIMALS, tableOptionsSchema } from '../options.js';
import { PREVIEW_ROWS, previewColumns, previewFields, type FilePreview } from '../preview.js';
import { TooLargeError, type Question } from '../questions.js';
import { isData } from './cells.js';
import { chooseBlocks } from './choose.js';
import { arrange, numberColumns, type Arranged } from './columns.js';
import { pointsOf, type Points } from './points.js';
import { isUsualR25, scaleBlocks, type ScaledBlock } from './scale.js';
import { betaLine } from './shape.js';

export const rtOptionsSchema = tableOptionsSchema.extend({
  r25: z.coerce.number().positive().max(1e9).optional().describe('Ohms at 25 C, for a table of ratios R/R25'),
});

type RtOptions = z.infer<typeof rtOptionsSchema>;

/** `points` is empty while the preview has open questions. */
export interface RtFile extends Points {
  preview: FilePreview;
}

interface Reading {
  blocks: ScaledBlock[];
  questions: Question[];
  notes: string[];
}

const FIELDS = [
  { name: 'temperature', required: true, units: TEMPERATURE },
  { name: 'resistance', required: true, units: RESISTANCE },
] as const;
const LIMITS = { maxBytes: 16 * 2 ** 20, headRows: 100_000 };
const MAX_CELLS = 500_000;
const MAX_COLUMNS = 64;
/** Limits `betaLine`'s misfit. Real curves stay below a third of this; one row that is off by 1,000 times does not. */
const SMOOTH_MISFIT = 0.1;

function requireSmall(isSmall: boolean): void {
  if (!isSmall)
    throw new TooLargeError('The table is too large to search: keep only the rows and columns to be fitted');
}

function readingOf(arranged: Arranged, table: Table, options: RtOptions): Reading {
  const units = statedUnits(options, FIELDS);
  const columns = numberColumns(arranged, marksFor(table.about, options.decimal, arranged.decimals));
  const chosen = Array.isArray(columns) ? chooseBlocks(columns, byField(options, 'map', FIELDS)) : columns;
  const blocks = Array.isArray(chosen) ? scaleBlocks(chosen, arranged.preamble, units, options.r25) : chosen;
  if (!Array.isArray(blocks)) return { blocks: [], questions: [blocks], notes: [] };
  const { note, scales } = blocks[0]!;
  return {
    blocks,
    questions: [],
    notes: [note, scales.temperature.note, scales.resistance.note].flatMap((text) => text ?? []),
  };
}

function curveOf({ blocks }: Reading) {
  const [tempsC, ohms] = FIELDS.map(({ name }) =>
    blocks.flatMap((block) => block[name].values.map(block.scales[name].toBase)),
  );
  return betaLine(tempsC!, ohms!);
}

/** `27,219` is a thousand times more with one decimal mark than with the other. The curve may tell which is meant. */
function bestReading(arranged: Arranged, table: Table, options: RtOptions): Reading {
  const plain = readingOf(arranged, table, options);
  const isSmooth = (reading: Reading) => curveOf(reading).misfit < SMOOTH_MISFIT;
  if (options.decimal || arranged.decimals.size > 0 || isSmooth(plain)) return plain;

  const smooth = DECIMALS.map((decimal) => ({
    decimal,
    ...readingOf(arranged, table, { ...options, decimal }),
  })).filter(isSmooth);
  const usual = smooth.filter((reading) => isUsualR25(curveOf(reading).at(25)));
  const [best, other] = smooth.length > 1 ? usual : smooth;
  if (!best) return plain;
  if (other) return Math.abs(curveOf(best).at(25) / curveOf(other).at(25) - 1) < 0.01 ? best : plain;
  const note = `The decimal mark is taken to be a ${best.decimal}, which gives a likely curve; if it is not, give decimal=${DECIMALS.find((mark) => mark !== best.decimal)}`;
  return { ...best, notes: [...best.notes, note] };
}

/** Reads a thermistor's R-T table, or a log of measurements, as a vendor or a user saved it. */
export async function readRtFile(source: FileSource, options: RtOptions): Promise<RtFile> {
  const table = await openTable(source, options, LIMITS);
  requireSmall(table.head.length < LIMITS.headRows);
  requireSmall(table.head.reduce((sum, { cells }) => sum + cells.length, 0) <= MAX_CELLS);
  const uncalculated = table.head.filter(({ cells }) => cells.includes(UNCALCULATED));
  if (uncalculated.length > table.head.length / 2 && !table.head.some(isData))
    throw new InputError(
      'file',
      `has formulas that were never calculated, from line ${uncalculated[0]!.line}: ${RECALCULATE}`,
    );
  const arranged = arrange(table);
  const width = arranged.headings.length;
  requireSmall(width <= MAX_COLUMNS && arranged.rows.length * width <= MAX_CELLS);
  const { blocks, questions, notes } = bestReading(arranged, table, options);
  const { points, rejected } = pointsOf(blocks, arranged);
  const mapped = blocks.flatMap((block) =>
    FIELDS.map(({ name }) => ({ column: block[name].column, field: name, unit: block.scales[name].unit })),
  );
  return {
    points,
    rejected,
    preview: {
      ...table.about,
      headerLine: arranged.headerLine,
      columns: previewColumns(arranged.headings, arranged.rows, mapped),
      fields: previewFields(FIELDS),
      questions,
      notes: [...table.notes, ...notes],
      rows: points.slice(0, PREVIEW_ROWS).map(({ line, ...values }) => ({ line, values })),
    },
  };
}
