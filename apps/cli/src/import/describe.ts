import type { ApiClient, Update } from '#simulator';

interface Calibration {
  rtc?: { method: string; curve: { tempC: number; errorPpm: number; sigmaPpm: number }[] } | null;
}

type Table = NonNullable<NonNullable<Update['rtc']>['table']>;

const ENTRIES_PER_LINE = 10;

/** A device's curve, due registers and open alerts, as lines of text. */
export async function describeDevice(api: ApiClient, id: string): Promise<string[]> {
  const path = `/v1/devices/${encodeURIComponent(id)}`;
  // Not from the gateways' list: reading an update there counts as having pulled it.
  const [{ dueUpdate }, { rtc }, alerts] = await Promise.all([
    api.request<{ dueUpdate: Update | null }>('GET', path),
    api.request<Calibration>('GET', `${path}/calibration`),
    api.list<{ type: string; status: string; message: string }>('/v1/alerts', { device: id }),
  ]);
  return [
    ...(rtc ? describeCurve(id, rtc) : [`${id}: no crystal curve yet`]),
    '',
    ...(dueUpdate ? describeUpdate(dueUpdate) : ['No update is due.']),
    ...alerts
      .filter(({ status }) => status === 'open')
      .map(({ type, message }) => `Alert ${type}: ${message}`),
  ];
}

function describeCurve(id: string, { method, curve }: NonNullable<Calibration['rtc']>): string[] {
  const row = (...cells: string[]): string => cells.map((cell) => cell.padStart(11)).join('');
  return [
    `${id}: crystal error (${method}; positive runs fast)`,
    row('temp C', 'error ppm', 'sigma ppm'),
    ...curve.map((point) => row(String(point.tempC), point.errorPpm.toFixed(2), point.sigmaPpm.toFixed(2))),
  ];
}

function describeUpdate({ version, rtc, shiftMs }: Update): string[] {
  const trims = rtc && (rtc.writes.length > 0 || rtc.table);
  const lines = trims
    ? [`Update ${version} is due (${rtc.part}, ${rtc.mode} mode):`]
    : [`Update ${version} is due:`, '  leaves the trim as it was found'];
  for (const { register, address, mask, value } of rtc?.writes ?? []) {
    lines.push(`  ${register} at ${hex(address)} = ${hex(value, mask)}`);
  }
  if (rtc?.correctionPpm !== undefined) lines.push(`  corrects by ${rtc.correctionPpm.toFixed(2)} ppm`);
  if (rtc?.table) lines.push(...describeTable(rtc.table));
  if (shiftMs) lines.push(`  moves the clock ${shiftMs > 0 ? 'forward' : 'back'} by ${Math.abs(shiftMs)} ms`);
  return lines;
}

function describeTable({ register, address, mask, startC, stepC, values, unit }: Table): string[] {
  const lines = [`  ${register} at ${hex(address)}, an entry every ${stepC} C${unit ? `, in ${unit}` : ''}:`];
  const cells = values.map((value) => (unit ? String(value).padStart(6) : hex(value, mask)));
  for (let first = 0; first < cells.length; first += ENTRIES_PER_LINE) {
    const label = `${startC + first * stepC} C`.padStart(9);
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
