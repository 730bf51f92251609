import type { Schemas } from '#client';

export const TRIM_LEFT = 'Trim left as found.';

export const leavesTrim = ({ writes, table }: Schemas['RtcSection']) => writes.length === 0 && !table;
