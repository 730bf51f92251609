import type { RtcSection, TrimTable } from '#devices';

const ENTRIES_PER_LINE = 10;

/** A section's registers, as indented lines of text. */
export function describeTrim({ writes, correctionPpm, table, periodS, minRewriteS }: RtcSection): string[] {
  const fillsBytes = (mask: number) => mask === 0xff || mask === 0xffff;
  return [
    ...writes.map(
      ({ register, address, mask, value }) =>
        `${register} at ${hex(address)} = ${hex(value, mask)}${fillsBytes(mask) ? '' : `, under the mask ${hex(mask, mask)}`}`,
    ),
    ...(correctionPpm === undefined ? [] : [`corrects by ${correctionPpm.toFixed(2)} ppm`]),
    ...(table ? describeTable(table) : []),
    ...(periodS ? [`to be written every ${periodS} s`] : []),
    ...(minRewriteS ? [`with at least ${minRewriteS} s between two writes`] : []),
  ].map((line) => `  ${line}`);
}

export function describeShift(shiftMs: number): string {
  return `moves the clock ${shiftMs > 0 ? 'forward' : 'back'} by ${Math.abs(shiftMs)} ms`;
}

function describeTable({ register, address, mask, startC, stepC, values, unit }: TrimTable): string[] {
  const lines = [`${register} at ${hex(address)}, an entry every ${stepC} C${unit ? `, in ${unit}` : ''}:`];
  const cells = values.map((value) => (unit ? String(value).padStart(6) : hex(value, mask)));
  for (let first = 0; first < cells.length; first += ENTRIES_PER_LINE) {
    const label = `${startC + first * stepC} C`.padStart(7);
    lines.push(`${label}  ${cells.slice(first, first + ENTRIES_PER_LINE).join(' ')}`);
  }
  return lines;
}

function hex(value: number, mask = 0xff): string {
  return `0x${value
    .toString(16)
    .toUpperCase()
    .padStart(mask > 0xff ? 4 : 2, '0')}`;
}
