import type { Schemas } from '#client';
import { Textarea, TextInput } from '@mantine/core';
import { api, client } from '../../data/api.js';
import { readAll } from '../../data/bulk.js';
import { count } from '../../format.js';
import { readNumber } from '../../forms/numbers.js';
import { Action } from '../../ui/action.js';
import { Facts } from '../../ui/facts.js';
import { FormDialog, type FieldReader } from '../../ui/form-dialog.js';
import { Loaded } from '../../ui/loaded.js';
import { Panel } from '../../ui/page.js';
import { Notice } from '../../ui/status.js';

type Settings = Schemas['IdentityProvider'];

const ROLES = { admin: 'Groups of admins', operator: 'Groups of operators', viewer: 'Groups of viewers' };
const ROLE_NAMES = Object.keys(ROLES) as (keyof typeof ROLES)[];

async function save(field: FieldReader) {
  // A line each, since the name of a directory's group may have commas in it.
  const groupsOf = (role: string) => (field(role) ?? '').split('\n').flatMap((group) => group.trim() || []);
  const sessionHours = readNumber(field('sessionHours') ?? '');
  if (sessionHours === undefined) throw new Error('The length of a session must be a number of hours.');
  await client.PUT('/v1/identity-provider', {
    body: {
      organisation: field('organisation')!,
      issuer: field('issuer')!,
      clientId: field('clientId')!,
      clientSecret: field('clientSecret'),
      consoleUrl: field('consoleUrl')!,
      scopes: field('scopes'),
      groupsClaim: field('groupsClaim'),
      roles: Object.fromEntries(ROLE_NAMES.map((role) => [role, groupsOf(role)])),
      sessionHours,
    },
  });
}

function ProviderForm({ provider }: { provider?: Settings }) {
  return (
    <FormDialog
      primary={!provider}
      label={provider ? 'Edit' : 'Set up sign-in'}
      title="Sign-in"
      submitLabel="Save"
      submit={save}
    >
      <TextInput
        name="organisation"
        label="Organisation"
        description="What your people type on the sign-in page: lower-case letters, digits and hyphens"
        defaultValue={provider?.organisation}
        required
        data-autofocus
      />
      <TextInput
        name="issuer"
        type="url"
        label="Issuer"
        placeholder="https://login.example.com"
        defaultValue={provider?.issuer}
        required
      />
      <TextInput name="clientId" label="Client id" defaultValue={provider?.clientId} required />
      <TextInput
        name="clientSecret"
        type="password"
        autoComplete="new-password"
        label="Client secret"
        description={
          provider?.hasClientSecret
            ? 'Leave it empty to keep the stored secret'
            : 'Leave it empty for a public client'
        }
      />
      {ROLE_NAMES.map((role) => (
        <Textarea
          key={role}
          name={role}
          size="xs"
          rows={2}
          label={ROLES[role]}
          placeholder="One on each line"
          defaultValue={provider?.roles[role]?.join('\n')}
        />
      ))}
      <details className="group">
        <summary>More settings</summary>
        <div className="fields">
          <TextInput
            name="groupsClaim"
            label="Claim with the groups"
            defaultValue={provider?.groupsClaim ?? 'groups'}
          />
          <TextInput
            name="scopes"
            label="Scopes"
            placeholder="profile email groups"
            defaultValue={provider?.scopes}
          />
          <TextInput
            name="sessionHours"
            label="A session lasts (h)"
            defaultValue={provider?.sessionHours ?? 8}
          />
          <TextInput
            name="consoleUrl"
            label="Address of the console"
            defaultValue={provider?.consoleUrl ?? location.origin}
          />
        </div>
      </details>
      {provider && (
        <Notice tone="warn">
          A change of the issuer, the client id or the groups signs everybody out, except those who use a key.
        </Notice>
      )}
    </FormDialog>
  );
}

function Remove() {
  async function consequence() {
    const sessions = await readAll((query) => client.GET('/v1/sessions', { params: { query } }));
    return `This ends ${count(sessions.length, 'session')} at once, and only keys can sign in afterwards. Make sure that you have an admin key.`;
  }
  return (
    <Action
      label="Remove"
      tone="danger"
      confirm={{ question: 'Remove the identity provider?', consequence }}
      run={() => client.DELETE('/v1/identity-provider')}
    />
  );
}

function factsOf({ organisation, consoleUrl, redirectUri, issuer, clientId, roles, sessionHours }: Settings) {
  return {
    'Address to register at the provider': <code>{redirectUri}</code>,
    'Link for your people': <code>{new URL(`/?organisation=${organisation}`, consoleUrl).href}</code>,
    Issuer: issuer,
    'Client id': clientId,
    ...Object.fromEntries(ROLE_NAMES.map((role) => [ROLES[role], roles[role]?.join('; ') || 'None'])),
    'A session lasts': `${sessionHours} h`,
  };
}

export function Provider() {
  return (
    <Loaded query={api.useQuery('get', '/v1/identity-provider')}>
      {({ provider }) => (
        <Panel
          title="Sign-in"
          note="People sign in through your OpenID Connect provider, and their groups there give them their role here. Keys go on working."
          actions={
            <>
              <ProviderForm provider={provider ?? undefined} />
              {provider && <Remove />}
            </>
          }
        >
          {provider && <Facts facts={factsOf(provider)} />}
        </Panel>
      )}
    </Loaded>
  );
}
