import { InputError } from '#calibration';
import {
  fillIn,
  isName,
  isObject,
  NAME_RULE,
  readSample,
  Rejections,
  type DlmsSettings,
  type RejectedRow,
  type TimedReadings,
} from '#devices';

/** What stands in for a device column and for dates, in a bench log that has neither. */
export const LOG_DEFAULTS = { device: 'log', start: '2000-01-01T00:00:00Z' } as const;

/** Samples in memory, checked and merged by the rules of the service's ingest. */
export class SampleLog {
  readonly counts = { accepted: 0, duplicates: 0, rejected: 0 };
  private readonly byDevice = new Map<string, Map<number, TimedReadings>>();

  /** A sample later than `nowMs` is rejected. */
  constructor(
    private readonly nowMs: number,
    private readonly dlms?: DlmsSettings,
  ) {}

  /** In order of appearance. */
  get devices(): string[] {
    return [...this.byDevice.keys()];
  }

  /** The log's id for a device as somebody typed it. */
  find(device: string): string | undefined {
    return this.devices.find((id) => id.normalize() === device.trim().normalize());
  }

  /** Oldest first. */
  samplesOf(device: string): TimedReadings[] {
    return [...(this.byDevice.get(device)?.values() ?? [])].sort((a, b) => a.atMs - b.atMs);
  }

  /** Keeps the good rows and gives the bad ones. A row that could not be read from its file comes as its `InputError`. */
  add(rows: readonly unknown[]): RejectedRow[] {
    const rejections = new Rejections();
    rows.forEach((row, index) => rejections.attempt(index, () => this.addRow(row)));
    const rejected = rejections.inOrder();
    this.counts.rejected += rejected.length;
    return rejected;
  }

  private addRow(row: unknown): void {
    if (row instanceof InputError) throw row;
    if (!isObject(row)) throw new InputError('sample', 'must be an object');
    const { device = LOG_DEFAULTS.device } = row;
    if (!isName(device)) throw new InputError('device', NAME_RULE);
    const sent = readSample(row, this.nowMs, new Set(), this.dlms);
    const samples = this.byDevice.get(device) ?? new Map<number, TimedReadings>();
    const before = samples.get(sent.atMs);
    const sample = before ? fillIn(before, sent) : sent;
    if (sample) this.byDevice.set(device, samples.set(sample.atMs, sample));
    this.counts[sample ? 'accepted' : 'duplicates']++;
  }
}
