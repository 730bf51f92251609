import {
  historyOnWire,
  optionalOnWire,
  readWire,
  writeWire,
  type CrystalHistory,
  type Wire,
} from '#calibration';
import type { ClockMemory } from './types.js';

/** Stored memories outlive releases: a change to the layout needs a new number, and must still read the old ones. */
const FORMAT = 3;

export interface Remembered {
  history: CrystalHistory;
  /** How long the device tends to be out of touch. It steers the controller and never touches the curve. */
  contactDays: number;
  /** The first update that changed the trim. It is kept here because a device's older updates are not loaded. */
  firstWrite?: { version: number; atMs: number };
}

function onWire(wire: Wire, remembered?: Remembered): Remembered {
  const { format } = wire;
  if (format > FORMAT) throw new Error(`Clock memory of format ${format} was written by a newer release`);
  return {
    contactDays: wire.single(remembered?.contactDays),
    firstWrite: optionalOnWire(wire, remembered?.firstWrite, (write) => ({
      version: wire.double(write?.version),
      atMs: wire.double(write?.atMs),
    })),
    history: historyOnWire(wire, remembered?.history),
  };
}

export function packMemory(remembered: Remembered): ClockMemory {
  return writeWire(FORMAT, (wire) => onWire(wire, remembered));
}

export function unpackMemory(memory: ClockMemory): Remembered {
  return onWire(readWire(memory));
}
