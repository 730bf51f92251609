// The Things Stack knows a device by its application's id and its own, not by its DevEUI.
import type { Address } from '../network.js';

const ID = '(?![a-z0-9-]{37})[a-z0-9](?:-?[a-z0-9])*';
const SYNTAX = {
  applicationId: new RegExp(`^${ID}$`),
  deviceId: new RegExp(`^${ID}$`),
  /** The second level of its topics: `APP@TENANT`, or `APP` on an open-source installation. */
  topicApplication: new RegExp(`^${ID}(?:@${ID})?$`),
};
type Part = keyof typeof SYNTAX;

/** Keeps the parts that are well formed, since they go into URLs and topics. */
export function addressOf(parts: Record<Part, string | undefined>): Address {
  return Object.fromEntries(
    Object.entries(parts).filter((entry): entry is [Part, string] =>
      SYNTAX[entry[0] as Part].test(entry[1] ?? ''),
    ),
  );
}

export function partOf(address: Address, part: Part): string {
  const value = address[part] ?? '';
  if (SYNTAX[part].test(value)) return value;
  throw new Error(
    `The device's last event named no valid ${part === 'deviceId' ? 'device id' : 'application'}`,
  );
}
