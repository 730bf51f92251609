// What every network is to the rest of Trimtab: messages read as events, and a queue of downlinks for each device.
import type { LookupAddress } from 'node:dns';

/** A webhook's request or a broker's message. */
export interface Message {
  /** Parsed JSON, with nothing checked. */
  body: unknown;
  /** A webhook's `?event=`. */
  event?: string;
  topic?: string;
}

/** What a network needs, beside the device's id, to queue a downlink for it. */
export type Address = Record<string, string>;

/** Where an uplink's true time came from, best first. `unchecked` may be a gateway's clock. */
export const TIME_SOURCES = ['gps', 'server', 'unchecked'] as const;
export type TimeSource = (typeof TIME_SOURCES)[number];

/** One LoRaWAN uplink. */
export interface Uplink {
  kind: 'uplink';
  device: string;
  address: Address;
  /** The true time of the packet's end, in whole milliseconds. The same event always gives the same time. */
  atMs: number;
  timeSource: TimeSource;
  /** How long before `atMs` the device began to transmit; 0 if the event does not tell. */
  airtimeMs: number;
  port: number;
  counter: number;
  bytes: Uint8Array;
  /** What the server's codec made of the bytes. */
  decoded?: Record<string, unknown>;
  /** If the server answers TS003: the time that it takes for true, right or wrong, and the least error that it corrects. */
  serverSync: { atMs: number; leastS: number };
}

/** One device's rows in Trimtab's own JSON, which the services check one by one. */
export interface Rows {
  kind: 'rows';
  device: string;
  address: Address;
  samples: unknown[];
  acks: unknown[];
}

export type NetworkEvent =
  | Uplink
  | Rows
  /** The device has started a session, so it may have restarted, and its queue may have been emptied. */
  | { kind: 'join'; device: string }
  /** The server's word on a downlink, ours or another's. It never means that an update was applied. */
  | { kind: 'downlink'; device: string; isLost: boolean; detail: string }
  /** Understood, and of no use. */
  | { kind: 'other'; device?: string; detail: string };

export interface Downlink {
  port: number;
  bytes: Uint8Array;
}

/** One device's queue at its network. A call that fails throws an `Error` whose message holds no credential. */
export interface DownlinkQueue {
  /** Adds these in order, unconfirmed, behind what is there. `expiresAtMs` holds where the network has an expiry. */
  push(downlinks: readonly Downlink[], expiresAtMs: number): Promise<void>;
  /** Absent where the network does not tell. */
  list?(): Promise<Downlink[]>;
  /** Empties the queue, of everybody's downlinks. */
  clear?(): Promise<void>;
}

/** Gives the addresses that a URL may be reached at, or refuses it. Connect to those, and resolve no name again. */
export type Guard = (url: URL, deadline: AbortSignal) => Promise<LookupAddress[]>;

export interface Api {
  url: string;
  key: string;
}

/** Publishes at QoS 1, not retained, and resolves when the broker has taken the message. */
export type Publish = (topic: string, payload: string, expiresAtMs: number) => Promise<void>;

export interface Network {
  /** What a downlink's bytes are: one of an update's frames, or the whole update as JSON. */
  carries: 'frames' | 'json';
  /** Throws an `InputError` that names the field, for a message that is malformed. */
  read(message: Message): NetworkEvent;
  /** The topic filters that bring its messages. `scope` is the broker setting of that name. */
  topics(scope: string | undefined): string[];
  queueByBroker(publish: Publish, device: string, address: Address): DownlinkQueue;
  /** Each call is guarded and has a time limit of its own. */
  queueByApi?(api: Api, guard: Guard, device: string, address: Address): DownlinkQueue;
}
