import type { Schemas } from '#client';
import { useProfiles } from '../../data/api.js';
import { celsius, hex, number, ppm, span, time } from '../../format.js';
import { DataTable, type Column } from '../../ui/data-table.js';
import { Facts } from '../../ui/facts.js';
import { Panel } from '../../ui/page.js';
import { RegisterWrites } from '../../ui/register-writes.js';
import { isWithheld, useIsHalted, WITHHELD } from '../updates/columns.js';
import { leavesTrim, TRIM_LEFT } from '../updates/trim.js';

type Device = Schemas['DeviceDetail'];
type Correction = Device['correction'][number];

const SHOWN_C = [-20, 0, 25, 45, 70];
const MAX_LISTED = 10;
const NO_TRIM = 'Its profile has no trim, so no register of its clock is ever written.';

function TrimTable({ table, correction }: { table: Schemas['TrimTable']; correction: Correction[] }) {
  const { register, address, startC, stepC, values, unit } = table;
  const entryAt = (tempC: number) =>
    values[Math.min(values.length - 1, Math.max(0, Math.round((tempC - startC) / stepC)))]!;
  const shown = correction.filter(({ tempC }) => SHOWN_C.includes(tempC));
  const rows = [
    {
      name: unit ? `Crystal error (${unit})` : 'Value',
      textAt: ({ tempC }: Correction) =>
        unit ? number(entryAt(tempC), { signed: true }) : hex(entryAt(tempC)),
    },
    {
      name: 'Correction (ppm)',
      textAt: ({ correctionPpm }: Correction) => number(correctionPpm, { digits: 1, signed: true }),
    },
  ];
  const columnAt = (point: Correction): Column<(typeof rows)[number]> => ({
    title: celsius(point.tempC, 0),
    kind: 'number',
    cell: ({ textAt }) => textAt(point),
  });
  return (
    <>
      <p>
        Firmware sets {register} (<code>{hex(address)}</code>) from a table of {values.length} entries, one
        every {stepC} °C from {celsius(startC, 0)}. Among them:
      </p>
      <DataTable
        label="Entries of the trim table"
        rows={rows}
        columns={[{ title: 'At', cell: ({ name }) => name }, ...shown.map(columnAt)]}
      />
    </>
  );
}

function constantText(value: number | number[]): string {
  const short = (each: number) => String(Number(each.toPrecision(7)));
  if (!Array.isArray(value)) return short(value);
  return value.length > MAX_LISTED
    ? `${value.length} entries, from ${short(value[0]!)} to ${short(value.at(-1)!)}`
    : value.map(short).join(', ');
}

function effectOf(correctionPpm: number): string {
  if (correctionPpm === 0) return "leaves the clock's rate alone";
  return `${correctionPpm > 0 ? 'speeds the clock up' : 'slows the clock down'} by ${ppm(Math.abs(correctionPpm), false)}`;
}

function useHasNoTrim(profile: string): boolean {
  return useProfiles().data?.find(({ name }) => name === profile)?.rtc.part === 'none';
}

interface RegistersProps {
  update: Schemas['UpdateRecord'];
  correction: Correction[];
  hasNoTrim: boolean;
}

function Registers({ update: { rtc, sensor, charger }, correction, hasNoTrim }: RegistersProps) {
  return (
    <>
      {leavesTrim(rtc) ? (
        <p>{hasNoTrim ? NO_TRIM : `${TRIM_LEFT} This version writes none of the clock's registers.`}</p>
      ) : (
        <>
          <RegisterWrites label="Clock registers" writes={rtc.writes} />
          {rtc.table ? (
            <TrimTable table={rtc.table} correction={correction} />
          ) : (
            <p>This {effectOf(correction[0]!.correctionPpm)}.</p>
          )}
        </>
      )}
      {sensor && (
        <>
          <h3>Sensor constants ({sensor.form})</h3>
          <Facts
            facts={Object.fromEntries(
              Object.entries(sensor.constants).map(([name, value]) => [name, constantText(value)]),
            )}
          />
        </>
      )}
      {!!charger?.writes.length && (
        <>
          <h3>Charger {charger.part}</h3>
          <RegisterWrites label="Charger registers" writes={charger.writes} />
        </>
      )}
    </>
  );
}

export function RegistersPanel({ device: { inForce, correction, profile } }: { device: Device }) {
  const hasNoTrim = useHasNoTrim(profile);
  if (!inForce) {
    const effect = effectOf(correction[0]?.correctionPpm ?? 0);
    return (
      <Panel title="Registers in force">
        <p>
          {hasNoTrim
            ? NO_TRIM
            : `No update has taken effect. Trimtab assumes that the device's own trim ${effect}.`}
        </p>
      </Panel>
    );
  }
  const { version, appliedAt, rtc } = inForce;
  return (
    <Panel
      title="Registers in force"
      note={`Version ${version}${hasNoTrim ? '' : ` on the ${rtc.part}`}, since ${time(appliedAt)}`}
    >
      <Registers update={inForce} correction={correction} hasNoTrim={hasNoTrim} />
    </Panel>
  );
}

function waitOf(update: Schemas['UpdateRecord'], isHalted: boolean): string {
  if (update.state === 'awaiting-approval') return 'It awaits approval.';
  if (update.inDoubt) return 'A gateway has pulled it, and has not answered.';
  return isWithheld(update, isHalted) ? WITHHELD : 'No gateway has pulled it yet.';
}

export function DueRegistersPanel({ device: { dueUpdate, dueCorrection, profile } }: { device: Device }) {
  const [hasNoTrim, isHalted] = [useHasNoTrim(profile), useIsHalted(profile)];
  if (!dueUpdate) return null;
  const { version, shiftMs } = dueUpdate;
  return (
    <Panel title="Registers of the due update" note={`Version ${version}. ${waitOf(dueUpdate, isHalted)}`}>
      <Registers update={dueUpdate} correction={dueCorrection ?? []} hasNoTrim={hasNoTrim} />
      {!!shiftMs && (
        <p>
          It moves the clock {shiftMs > 0 ? 'forward' : 'back'} by {span(Math.abs(shiftMs))}, once.
        </p>
      )}
    </Panel>
  );
}
