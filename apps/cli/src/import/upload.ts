import type { Batch, RejectedFileRow } from '#files';
import type { ApiClient, Rejection } from '#simulator';

/** Bounds memory. */
const MAX_REMEMBERED_DEVICES = 200_000;

interface IngestResult {
  accepted: number;
  duplicates: number;
  overwritten?: number;
  created?: number;
  import?: string;
  rejected: Rejection[];
}

/** Sends a file's batches as one import. */
export class Upload {
  readonly totals = { accepted: 0, duplicates: 0, overwritten: 0, devicesCreated: 0 };
  /** Whether the service has rejected any row because of its device. */
  metUnknownDevice = false;
  /** Whether it has rejected any because it has another value stored. */
  metStoredReading = false;
  /** Known once the service has stored anything. */
  importId?: string;
  /** The file's devices that have a stored sample, in order of appearance. */
  readonly devices = new Set<string>();

  constructor(
    private readonly api: ApiClient,
    private readonly query: Record<string, string>,
  ) {}

  get hasAllDevices(): boolean {
    return this.devices.size < MAX_REMEMBERED_DEVICES;
  }

  /** Gives each batch's rejected rows. The next batch is read while the service stores the one before. */
  async *send(batches: AsyncIterable<Batch>): AsyncGenerator<RejectedFileRow[]> {
    let sending: Promise<RejectedFileRow[]> | undefined;
    for await (const batch of batches) {
      if (sending) yield await sending;
      sending = this.sendBatch(batch);
      sending.catch(() => {}); // It is awaited only after the next batch has been read.
    }
    if (sending) yield await sending;
  }

  private async sendBatch({ records, locate }: Batch): Promise<RejectedFileRow[]> {
    const rejected: Rejection[] = [];
    const samples: Record<string, unknown>[] = [];
    const indexes: number[] = [];
    for (const [index, record] of records.entries()) {
      if (record instanceof Error) rejected.push({ index, field: record.field, message: record.message });
      else indexes[samples.push(record) - 1] = index;
    }

    const query = new URLSearchParams({ ...this.query, import: this.importId ?? 'new' });
    const answer = await this.api.request<IngestResult>('POST', `/v1/telemetry?${query.toString()}`, {
      samples,
    });
    this.importId = answer.import;
    this.totals.overwritten += answer.overwritten ?? 0;
    this.totals.devicesCreated += answer.created ?? 0;
    this.metStoredReading ||= answer.rejected.some(({ message }) => message.includes('already stored'));
    this.totals.accepted += answer.accepted;
    this.totals.duplicates += answer.duplicates;
    this.metUnknownDevice ||= answer.rejected.some(({ field }) => field === 'device');
    const refused = new Set(answer.rejected.map((row) => row.index));
    for (const [index, { device }] of samples.entries())
      if (!refused.has(index)) this.remember(device as string);

    rejected.push(...answer.rejected.map((row) => ({ ...row, index: indexes[row.index]! })));
    return locate(rejected.sort((a, b) => a.index - b.index));
  }

  private remember(id: string): void {
    // Copied, because the id is a slice that would keep its whole chunk of the file in memory.
    if (!this.devices.has(id) && this.hasAllDevices) this.devices.add(Buffer.from(id).toString());
  }
}
