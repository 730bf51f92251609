import { knownChip, type DeviceConfig, type Register } from '#devices';

/** Says how the registers that a device read back differ from what it was sent; undefined if they do not. */
export function readBackFault(config: DeviceConfig, readBack: Record<string, number>): string | undefined {
  const { table, part } = config.rtc;
  const unreadable = knownChip(part)?.writeOnly?.register;
  const expected: (Register & { values: number[] })[] = [
    ...config.rtc.writes,
    ...(config.charger?.writes ?? []),
  ]
    .filter((write) => write.register !== table?.register && write.register !== unreadable)
    .map((write) => ({ ...write, values: [write.value] }));
  // A table of crystal errors is not what its register holds: firmware computes that.
  if (table && !table.unit) expected.push(table);

  for (const { register, mask, values } of expected) {
    const read = Object.hasOwn(readBack, register) ? readBack[register] : undefined;
    if (read !== undefined && !values.some((value) => ((value ^ read) & mask) === 0)) {
      return `${register} read back as ${read}, ${values.length > 1 ? 'which is not in its table' : `not ${values[0]}`}`;
    }
  }
  return undefined;
}
