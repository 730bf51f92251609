import { NativeSelect } from '@mantine/core';
import { client, type BodyOf } from '../../data/api.js';
import { useView } from '../../data/view.js';
import { offset, ppm, rate, S_PER_DAY_PER_PPM } from '../../format.js';
import { Chart } from '../../plots/chart.js';
import { curve, readout } from '../../plots/marks.js';
import { LOOKS } from '../../plots/series.js';
import { Facts } from '../../ui/facts.js';
import { RegisterWrites } from '../../ui/register-writes.js';
import { Notice } from '../../ui/status.js';
import { PartNotes, useParts } from '../profiles/parts.js';
import { Calculator } from './calculator.js';

const DAYS = Array.from({ length: 31 }, (_, day) => day);

function DriftChart({ barePpm, netPpm }: { barePpm: number; netPpm: number }) {
  const drift = (ratePpm: number) => (day: number) => ratePpm * S_PER_DAY_PER_PPM * day;
  const [untrimmed, trimmed] = [drift(barePpm), drift(netPpm)];
  return (
    <Chart
      label="The offset over 30 days of a clock that needs this correction, with and without it"
      x={{ label: 'Time (days)' }}
      y={{ label: 'Offset (s; positive is ahead)' }}
      legend={[
        ['With this trim', LOOKS.main],
        [`Untrimmed, at ${ppm(barePpm)}`, LOOKS.untrimmed],
      ]}
      marks={[
        curve(DAYS, Number, untrimmed, LOOKS.untrimmed),
        curve(DAYS, Number, trimmed, LOOKS.main),
        readout(DAYS, Number, trimmed, (day) => [
          `Day ${day}`,
          `Trimmed: ${offset(1000 * trimmed(day))}`,
          `Untrimmed: ${offset(1000 * untrimmed(day))}`,
        ]),
      ]}
    />
  );
}

export function netRateText(netPpm: number, signed = true): string {
  return `${ppm(netPpm, signed)}, or ${rate(netPpm * S_PER_DAY_PER_PPM, signed)}`;
}

export function Saturation({ saturated }: { saturated: boolean }) {
  return (
    saturated && (
      <Notice tone="warn">
        The part cannot correct as much as is needed: it is at the end of its range.
      </Notice>
    )
  );
}

/** The ways to specify a trim: the fields of each, with example values. */
const WAYS = {
  correction: { correctionPpm: 20 },
  error: { errorPpm: -20, inForcePpm: 0 },
  frequency: { measuredHz: 511.98976, nominalHz: 512, inForcePpm: 0 },
  period: { measuredPeriodS: 1.00002, nominalPeriodS: 1, inForcePpm: 0 },
  drift: { gainedS: -12, elapsedS: 604_800, inForcePpm: 0 },
  counts: { referenceCounts: 10_000_200, referenceHz: 10_000_000, clockS: 1, inForcePpm: 0 },
};

export function TrimTool() {
  const path = '/v1/tools/rtc-trim';
  const view = useView();
  const way = view.choice('from', WAYS) ?? 'correction';
  const example: BodyOf<'rtcTrim'> = { part: 'mcp79410', ...WAYS[way] };
  const omit = Object.values(WAYS)
    .flatMap(Object.keys)
    .filter((field) => !(field in example));
  const parts = useParts().data?.items ?? [];
  const choice = (
    <NativeSelect
      label="Start from"
      autoFocus={view.get('from') !== undefined}
      data={Object.keys(WAYS).map((name) => ({
        value: name,
        label: name === 'correction' ? 'A wanted correction' : `Measured ${name}`,
      }))}
      value={way}
      onChange={({ target }) => view.set({ from: target.value, input: undefined })}
    />
  );
  return (
    <Calculator
      key={way}
      path={path}
      example={example}
      omit={omit}
      lead={choice}
      calculate={(body) => client.POST(path, { body })}
    >
      {({ writes, correctionPpm, saturated, errorPpm, residualPpm, periodS, minRewriteS }, request) => {
        const part = parts.find(({ kind, name }) => kind === 'rtc' && name === request.part);
        const barePpm = errorPpm ?? -request.correctionPpm!;
        const netPpm = residualPpm ?? barePpm + correctionPpm;
        return (
          <>
            <Saturation saturated={saturated} />
            <RegisterWrites label="Register writes" writes={writes} />
            <Facts
              facts={{
                'Correction achieved': ppm(correctionPpm),
                'Net rate left': netRateText(netPpm),
                'Firmware writes it': periodS && `every ${periodS} s`,
                'Least time between writes': minRewriteS && `${minRewriteS} s`,
              }}
            />
            <DriftChart barePpm={barePpm} netPpm={netPpm} />
            {part && <PartNotes part={part} />}
          </>
        );
      }}
    </Calculator>
  );
}
