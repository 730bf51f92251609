import { z } from 'zod';

export interface Register {
  register: string;
  address: number;
  mask: number;
}

export const REGISTER_NAME_CHARS = 32;
export const REGISTER_NAME = new RegExp(`^[ -~]{1,${REGISTER_NAME_CHARS}}$`);

export const registerNameSchema = z
  .string()
  .regex(REGISTER_NAME, `must be 1 to ${REGISTER_NAME_CHARS} printable ASCII characters`)
  .refine((name) => name !== '__proto__', 'cannot be "__proto__"');

export const registerWriteSchema = z
  .object({
    register: z.string().describe("Its name, which is also its key in an ack's `readBack`"),
    address: z.int(),
    mask: z.int().describe('The bits to change'),
    value: z.int().describe('Unsigned, with its bits in place'),
  })
  .meta({ id: 'RegisterWrite', description: 'new = (old & ~mask) | value' });

export type RegisterWrite = z.infer<typeof registerWriteSchema>;
