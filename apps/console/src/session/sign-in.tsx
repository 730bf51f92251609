import { ApiError, createApiClient } from '#client';
import { Button, Checkbox, TextInput } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { Brand } from '../ui/brand.js';
import { messageOf } from '../ui/loaded.js';
import { Notice } from '../ui/status.js';
import { isKeyLike, signIn } from './key.js';
import { knownOrganisation, leaveForProvider } from './provider.js';

/** Why a key cannot open the console, if that is what the error says. */
export function refusalOf(error: unknown): string | undefined {
  if (!(error instanceof ApiError)) return undefined;
  if (error.status === 401) return 'This key is unknown, revoked or expired.';
  if (error.status !== 403) return undefined;
  return "Gateway keys and the root key cannot read a fleet. Use a tenant's admin, operator or viewer key.";
}

function KeyForm() {
  const [key, setKey] = useState('');
  const [remember, setRemember] = useState(false);
  const attempt = useMutation({
    async mutationFn(secret: string) {
      if (!isKeyLike(secret)) throw new ApiError(401, 'Not a key');
      await createApiClient(location.origin, secret).GET('/v1/me');
      signIn(secret, remember);
    },
  });
  const error = attempt.error && (refusalOf(attempt.error) ?? messageOf(attempt.error));

  return (
    <form
      className="panel"
      onSubmit={(event) => {
        event.preventDefault();
        attempt.mutate(key.trim());
      }}
    >
      <h2>With a key</h2>
      <TextInput
        label="Key"
        type="password"
        size="sm"
        autoComplete="current-password"
        description="An admin, operator or viewer key. The service prints an admin key at its first start."
        required
        withAsterisk={false}
        autoFocus={!knownOrganisation()}
        value={key}
        onChange={(event) => setKey(event.target.value)}
        error={error}
        errorProps={{ role: 'alert' }}
      />
      <Checkbox
        label="Stay signed in on this browser"
        checked={remember}
        onChange={(event) => setRemember(event.target.checked)}
      />
      <Button type="submit" variant="filled" size="sm" loading={attempt.isPending}>
        Sign in
      </Button>
    </form>
  );
}

function OrganisationForm() {
  const [organisation, setOrganisation] = useState(knownOrganisation);
  const attempt = useMutation({ mutationFn: leaveForProvider });
  return (
    <form
      className="panel"
      onSubmit={(event) => {
        event.preventDefault();
        attempt.mutate(organisation.trim().toLowerCase());
      }}
    >
      <h2>With your work account</h2>
      <TextInput
        label="Organisation"
        size="sm"
        autoCapitalize="none"
        description="The name that your admin has given you."
        required
        withAsterisk={false}
        autoFocus={!!knownOrganisation()}
        value={organisation}
        onChange={(event) => setOrganisation(event.target.value)}
        error={attempt.error && messageOf(attempt.error)}
        errorProps={{ role: 'alert' }}
      />
      <Button type="submit" variant="filled" size="sm" loading={attempt.isPending}>
        Continue
      </Button>
    </form>
  );
}

/** `refusal` says why the last sign-in no longer holds. */
export function SignIn({ refusal }: { refusal?: string }) {
  return (
    <main className="sign-in">
      <title>Sign in · Trimtab</title>
      <Brand />
      <h1>Sign in</h1>
      {refusal && <Notice tone="bad">{refusal}</Notice>}
      <OrganisationForm />
      <KeyForm />
    </main>
  );
}
