// The protobuf JSON mapping, for the classes of ChirpStack's package, which have none of their own.
import { DeviceClass } from '@chirpstack/chirpstack-api/common/common_pb.js';
import { CodeRate, CRCStatus } from '@chirpstack/chirpstack-api/gw/gw_pb.js';
import { LogCode, LogLevel } from '@chirpstack/chirpstack-api/integration/integration_pb.js';
import { fraction, rfc3339, split } from './network-server.js';

/** The generated code publishes every class here, the well-known types among them. */
const { google, integration } = globalThis.proto;
const { Duration, Struct, Timestamp } = google.protobuf;

const ENUMS = {
  codeRate: CodeRate,
  crcStatus: CRCStatus,
  code: LogCode,
  level: LogLevel,
  deviceClassEnabled: DeviceClass,
};

const accessor = (verb, field) => verb + field[0].toUpperCase() + field.slice(1);

/** Sets fields through the message's own setters, so a field that it lacks is an error. */
export function build(Type, fields) {
  const message = new Type();
  for (const [field, value] of Object.entries(fields)) {
    if (value !== undefined) message[accessor('set', field)](value);
  }
  return message;
}

export const timestamp = (ms) => build(Timestamp, split(ms));
export const duration = (ms) => build(Duration, split(ms));
export const struct = (object) => Struct.fromJavaScript(object);

/** As ChirpStack writes it: zero values are left out, except in the messages of its package `integration`. */
export function toJson(message) {
  if (typeof message !== 'object') return message;
  if (message instanceof Timestamp) return rfc3339(message.toObject(), '+00:00');
  if (message instanceof Duration) return `${message.getSeconds()}${fraction(message.getNanos())}s`;
  if (message instanceof Struct) return message.toJavaScript();

  const keepsZeros = Object.values(integration).includes(message.constructor);
  const json = {};
  for (const field of Object.keys(message.toObject())) {
    const getter = accessor('get', field);
    const value = (message[`${getter}_asB64`] ?? message[getter]).call(message);
    const items = field.endsWith('Map') ? value.toArray() : value;
    if (value === undefined || (!keepsZeros && (!value || items.length === 0))) continue;
    if (field.endsWith('Map')) json[field.slice(0, -3)] = Object.fromEntries(items);
    else if (field.endsWith('List')) json[field.slice(0, -4)] = items.map(toJson);
    else if (field in ENUMS)
      json[field] = Object.keys(ENUMS[field]).find((name) => ENUMS[field][name] === value);
    else json[field] = toJson(value);
  }
  return json;
}
