/** Text as it stands in the file, or a value whose type the format tells. */
export type Cell = string | number | boolean;

export interface Row {
  /** The line on which the row starts, from 1. */
  line: number;
  cells: Cell[];
  /** Why the row could not be split into cells, worded to follow "the row". */
  fault?: string;
  /** Set on a last row that no line break follows. */
  isUnended?: boolean;
}

export const MAX_COLUMNS = 500;
export const MAX_LINE_CHARS = 65_536;

export function isBlank(cell: Cell | undefined): cell is '' | undefined {
  return cell === undefined || (typeof cell === 'string' && cell.trim() === '');
}

export const filledCells = ({ cells }: Row) => cells.filter((cell) => !isBlank(cell));

/** A line that could not be split, kept so that the rejection can quote it. */
export function faultyRow(line: number, text: string, fault: string): Row {
  return { line, cells: [text.slice(0, 200)], fault };
}

/** Stands for the value that a workbook's formula lacks. */
export const UNCALCULATED = '(a formula that was never calculated)';
export const RECALCULATE = 'open the workbook in a spreadsheet, recalculate it and save it';

export const TOO_LONG = `is longer than ${MAX_LINE_CHARS} characters`;
export const TOO_WIDE = `has more than ${MAX_COLUMNS} cells`;
