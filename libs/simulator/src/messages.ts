// What meters send and receive. These are the API's shapes, except that times are Unix milliseconds
// until `dated` writes them out.

export interface Sample {
  device: string;
  atMs: number;
  offsetMs?: number;
  tempC?: number;
  adc?: number;
  vdd?: number;
  refTempC?: number;
  errorPpm?: number;
  stepMs?: number;
  clockReset?: boolean;
  configVersion?: number;
  registers?: ReadBack;
  tsVolts?: number;
  chargerZone?: string;
}

export interface RegisterField {
  register: string;
  address: number;
  mask: number;
}

export interface RegisterWrite extends RegisterField {
  value: number;
}

export interface TrimTable extends RegisterField {
  startC: number;
  stepC: number;
  values: readonly number[];
  unit?: string;
}

export interface Update {
  id: string;
  device: string;
  version: number;
  rtc?: {
    part: string;
    mode: 'fixed' | 'table';
    writes: readonly RegisterWrite[];
    table?: TrimTable;
    correctionPpm?: number;
  };
  shiftMs?: number;
  shiftWindow?: { intervalS: number; fromS: number; toS: number };
  sensor?: unknown;
  charger?: unknown;
}

/** Register values by name. */
export type ReadBack = Record<string, number>;

export interface Ack {
  update: string;
  status: 'applied' | 'failed' | 'rejected';
  atMs: number;
  reason?: string;
  readBack?: ReadBack;
}

export interface Registration {
  id: string;
  profile: string;
  group?: string;
  factory?: { errorPpm?: number; tempC?: number } & Record<string, unknown>;
}

/** A sample or an ack as the API takes it. */
export function dated<Message extends { atMs: number }>({ atMs, ...fields }: Message) {
  return { ...fields, at: new Date(atMs).toISOString() };
}
