import { clamp, CRYSTAL_HZ, type Chip, type RtcSpec } from '../chips/chip.js';
import { createChip } from '../chips/index.js';
import type { ReadBack, RegisterField, TrimTable, Update } from '../messages.js';

const { abs, round } = Math;

export interface FirmwareSpec {
  /** Faulty firmware still acks success, with the read-back that was asked for. */
  trim: 'correct' | 'backwards' | 'ignored';
  /** The chip's real step as a multiple of its data sheet's. */
  trimGain: number;
  /**
   * What corrects the crystal before the first write, which replaces it: a register value that is right at room
   * temperature, or that and a table of the usual parabola. An `added-table` has no factory trim, and outlasts every write.
   */
  found: 'bare' | 'factory-trim' | 'built-in-table' | 'added-table';
  /** The share of deliveries that are acked `failed`. */
  failurePct: number;
  sendsReadBack: boolean;
  sendsConfigVersion: boolean;
  /** Only the `mcp79410` and a `custom` chip have this. */
  sendsRegisters: boolean;
}

const TRIM_EFFECT = { correct: 1, backwards: -1, ignored: 0 };
const BUILT_IN = { turnoverC: 25, curvaturePpmPerC2: -0.034 };

/** The part of a meter's firmware that drives its clock chip. */
export class TrimFirmware {
  /** What the trim is doing to the clock's rate now. */
  correctionPpm = 0;
  private readonly chip: Chip;
  private table: TrimTable | undefined;
  private entry: number | undefined;
  private sinceWriteMs = Infinity;
  /** What the firmware's own table adds to the register's correction; absent where it has none, or has lost it. */
  private builtIn: ((readingC: number) => number) | undefined;

  constructor(
    private readonly rtc: RtcSpec,
    private readonly spec: FirmwareSpec,
    roomErrorPpm: number,
  ) {
    this.chip = createChip(rtc);
    if (spec.found === 'factory-trim' || spec.found === 'built-in-table') this.trimAtFactory(-roomErrorPpm);
    if (spec.found.endsWith('table'))
      this.builtIn = (readingC) => -BUILT_IN.curvaturePpmPerC2 * (readingC - BUILT_IN.turnoverC) ** 2;
  }

  /** The trim register, by the name that the part's data sheet gives it. */
  get registers(): ReadBack {
    const [contents] = this.chip.registers.values();
    return this.chip.trimRegister ? { [this.chip.trimRegister]: contents! } : {};
  }

  /** As when the battery is changed: the registers have their power-on values, and no table runs. */
  losePower(): void {
    for (const [address, contents] of createChip(this.rtc).registers)
      this.chip.registers.set(address, contents);
    this.table = undefined;
    this.setCorrection(this.chip.correctionPpm());
  }

  /** Why this hardware can never apply the update, if so. */
  refusal({ rtc, shiftMs = 0 }: Update): string | undefined {
    if (abs(shiftMs) > this.rtc.maxShiftMs) return `a shift of ${shiftMs} ms is beyond the limit`;
    if (!rtc) return undefined;
    if (rtc.part !== this.rtc.part) return `this meter has no ${rtc.part}`;
    if (rtc.table && this.rtc.mode !== 'table') return 'this firmware holds no table';
    if (rtc.table?.values.length === 0) return 'the table is empty';
    if (rtc.table && (rtc.table.unit === 'mHz') !== !!this.chip.regulate)
      return 'the table has the wrong unit';
    const unknown = fieldsOf(rtc).find(({ address }) => !this.chip.registers.has(address));
    return unknown && `no register at address ${unknown.address}`;
  }

  /** Replaces the whole trim state, and reads back each register that it names. */
  load(rtc: NonNullable<Update['rtc']>, readingC: number): ReadBack {
    if (fieldsOf(rtc).length === 0) return {};
    if (this.spec.found !== 'added-table') this.builtIn = undefined;
    for (const write of rtc.writes) this.write(write, write.value);
    this.table = rtc.table;
    this.entry = undefined;
    if (rtc.table) this.select(rtc.table, lookUp(rtc.table, readingC));
    else this.setCorrection(this.chip.correctionPpm());
    return Object.fromEntries(
      fieldsOf(rtc).map(({ register, address }) => [
        register,
        address === this.chip.writeOnly ? 0 : (this.chip.registers.get(address) ?? 0),
      ]),
    );
  }

  /** Lets time pass up to a new temperature reading, and gives the milliseconds that the trim has added. */
  advance(elapsedMs: number, readingC: number): number {
    const { chip, table } = this;
    const addedMs = ((this.correctionPpm + (this.builtIn?.(readingC) ?? 0)) * elapsedMs) / 1e6;
    this.sinceWriteMs += elapsedMs;
    if (!table) return addedMs;

    const entry = lookUp(table, readingC);
    if (entry !== this.entry && this.sinceWriteMs >= (chip.settlingMs ?? 0)) this.select(table, entry);
    return chip.regulate ? this.effect * chip.regulate(entry, elapsedMs) : addedMs;
  }

  private get effect(): number {
    return TRIM_EFFECT[this.spec.trim] * this.spec.trimGain;
  }

  /** Tries each value of the chip's first register, and leaves the nearest in it. */
  private trimAtFactory(wantedPpm: number): void {
    const { chip } = this;
    const [address] = chip.registers.keys();
    const missPpm = (value: number) => (
      chip.registers.set(address!, value),
      abs(chip.correctionPpm() - wantedPpm)
    );
    let best = 0;
    for (let value = 1; value < 256; value++) if (missPpm(value) < missPpm(best)) best = value;
    chip.registers.set(address!, best);
    this.correctionPpm = chip.correctionPpm();
  }

  private select(table: TrimTable, entry: number): void {
    this.entry = entry;
    if (this.chip.regulate) return this.setCorrection((-entry * 1000) / CRYSTAL_HZ);
    this.write(table, entry);
    this.setCorrection(this.chip.correctionPpm());
  }

  private write({ address, mask }: RegisterField, value: number): void {
    const old = this.chip.registers.get(address) ?? 0;
    this.chip.registers.set(address, (old & ~mask) | value);
    this.chip.afterWrite?.(address);
    this.sinceWriteMs = 0;
  }

  private setCorrection(ppm: number): void {
    this.correctionPpm = this.effect * ppm;
  }
}

function fieldsOf({ writes, table }: NonNullable<Update['rtc']>): readonly RegisterField[] {
  return table ? [...writes, table] : writes;
}

/** The nearest entry, or the end entry beyond an end. */
function lookUp({ startC, stepC, values }: TrimTable, readingC: number): number {
  return values[clamp(round((readingC - startC) / stepC), 0, values.length - 1)]!;
}
