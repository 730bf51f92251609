import { formatTime, nameSchema, timeSchema } from '#devices';
import { PERSON_ROLES, type IdentityProvider, type Session } from '#fleet';
import { z } from 'zod';

export const personSchema = z
  .object({
    id: z.string().describe("The audit log's `actor` is `person:` followed by this"),
    name: z.string(),
    email: z.string().nullable(),
  })
  .meta({ id: 'Person' });

export const sessionSchema = z
  .object({
    id: z.string(),
    person: personSchema,
    role: z.enum(PERSON_ROLES),
    createdAt: timeSchema,
    expiresAt: timeSchema,
  })
  .meta({ id: 'Session' });

export function presentSession(session: Session): z.infer<typeof sessionSchema> {
  const { id, person, role, createdAtMs, expiresAtMs } = session;
  return { id, person, role, createdAt: formatTime(createdAtMs)!, expiresAt: formatTime(expiresAtMs)! };
}

function webAddress(isWhole: (url: URL) => boolean, rule: string) {
  const isValid = (text: string) =>
    /^https?:\/\/[^\s@?#]+$/.test(text) && URL.canParse(text) && isWhole(new URL(text));
  return z.string().max(2000).refine(isValid, rule);
}

const groups = z.array(nameSchema).max(100).optional();

export const providerSettingsSchema = z.strictObject({
  organisation: z
    .string()
    .regex(/^[a-z\d][a-z\d-]{1,62}$/, 'must be 2 to 63 lower-case letters, digits and hyphens')
    .describe('What your people type on the sign-in page'),
  issuer: webAddress(() => true, 'must be an https address with no user name or query').describe(
    "The provider's issuer address",
  ),
  clientId: z.string().regex(/^[ -~]{1,500}$/, 'must be 1 to 500 ASCII characters'),
  consoleUrl: webAddress(
    ({ pathname }) => pathname === '/',
    'must be an address with no path, such as https://trimtab.example.com',
  ).describe('The address at which people open the console'),
  scopes: z
    .string()
    .regex(/^[ -~]{1,500}$/, 'must be names with spaces between')
    .optional()
    .describe('Unless given: `profile email`, and `groups` if the provider offers that scope'),
  groupsClaim: nameSchema.default('groups').describe('A name, or a path such as `realm_access.roles`'),
  roles: z
    .strictObject({ admin: groups, operator: groups, viewer: groups })
    .refine((roles) => Object.values(roles).some((names) => names.length > 0), 'must name a group')
    .describe("The provider's groups that give each role. A person gets the most powerful of theirs."),
  sessionHours: z.number().positive().max(720).default(8).describe('How long a session lasts'),
});

export const providerSchema = z
  .object({
    ...providerSettingsSchema.shape,
    hasClientSecret: z.boolean(),
    redirectUri: z.string().describe('Register this address at the provider'),
  })
  .meta({ id: 'IdentityProvider' });

/** Each organisation has an address of its own, so that one provider cannot pass off another's answer as its own. */
export function redirectUriOf({ consoleUrl, organisation }: IdentityProvider['settings']): string {
  return new URL(`/signed-in/${organisation}`, consoleUrl).href;
}

export function presentProvider({
  settings,
  clientSecret,
}: IdentityProvider): z.infer<typeof providerSchema> {
  return { ...settings, hasClientSecret: clientSecret !== null, redirectUri: redirectUriOf(settings) };
}
