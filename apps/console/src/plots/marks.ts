import { areaY, line, pointerX, ruleX, tip, type Markish } from '@observablehq/plot';
import { stroke, wash, type Look } from './series.js';

type NumberField<Row> = { [Name in keyof Row]: Row[Name] extends number ? Name : never }[keyof Row] & string;
type Accessor<Row, Value = number> = NumberField<Row> | ((row: Row) => Value | null | undefined);
type Position<Row> = Accessor<Row, number | Date>;

export function curve<Row>(rows: Row[], x: Position<Row>, y: Accessor<Row>, look: Look): Markish {
  return line(rows, { x, y, ...stroke(look), clip: true });
}

export function band<Row>(
  rows: Row[],
  x: Position<Row>,
  y1: Accessor<Row>,
  y2: Accessor<Row>,
  look: Look,
): Markish {
  return areaY(rows, { x, y1, y2, ...wash(look), clip: true });
}

/** Shows the figures of the row nearest the pointer. */
export function readout<Row>(
  rows: Row[],
  x: Position<Row>,
  y: Accessor<Row>,
  lines: (row: Row) => string[],
): Markish {
  const title = (row: Row) => lines(row).join('\n');
  return [
    ruleX(rows, pointerX({ x, strokeOpacity: 0.4 })),
    tip(rows, pointerX({ x, y, title, fontSize: 11, lineHeight: 1.3, lineWidth: 32 })),
  ];
}

export function dateOf({ at }: { at: string }): Date {
  return new Date(at);
}

export function tempOf({ tempC }: { tempC: number }): number {
  return tempC;
}
