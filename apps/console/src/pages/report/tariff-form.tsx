import { Button, TextInput } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { api, client, refresh, type BodyOf } from '../../data/api.js';
import { useView } from '../../data/view.js';
import { useNamedSchema } from '../../forms/api-schemas.js';
import { SchemaForm } from '../../forms/schema-form.js';
import type { Values } from '../../forms/schema.js';
import { useIsAdmin, useMe } from '../../session/me.js';
import { Action } from '../../ui/action.js';
import { Failure, Loaded } from '../../ui/loaded.js';
import { Panel } from '../../ui/page.js';

const EXAMPLE = {
  currency: 'EUR',
  loadKw: 1.2,
  bands: [
    { name: 'peak', pricePerKwh: 0.3, days: ['mon', 'tue', 'wed', 'thu', 'fri'], from: '07:00', to: '23:00' },
    { name: 'off-peak', pricePerKwh: 0.15 },
  ],
};

export function useSavedTariffs() {
  return api.useQuery(
    'get',
    '/v1/tariffs',
    { params: { query: { limit: 1000 } } },
    { select: ({ items }) => items },
  );
}

interface TariffFormProps {
  /** The tariff that the report uses now, if any. */
  given?: Values;
  refusal: unknown;
  onDone: () => void;
}

/** With a name, an admin saves the tariff for everybody. Without one it is kept in the page's address. */
export function TariffForm({ given, refusal, onDone }: TariffFormProps) {
  const view = useView();
  const isAdmin = useIsAdmin();
  const zone = useMe().tenant.zone ?? Intl.DateTimeFormat().resolvedOptions().timeZone;
  const saved = view.get('savedTariff');
  const [typed, setTyped] = useState(isAdmin ? (saved ?? '') : '');
  const name = typed.trim();
  const replaces = useSavedTariffs().data?.some((each) => each.name === name);
  function choose(savedTariff?: string, tariff?: Values) {
    view.set({ savedTariff, tariff: JSON.stringify(tariff) });
    onDone();
  }
  const save = useMutation({
    async mutationFn(tariff: Values) {
      await client.PUT('/v1/tariffs/{name}', {
        params: { path: { name } },
        body: tariff as BodyOf<'putTariff'>,
      });
      await refresh();
    },
    onSuccess: () => choose(name),
  });
  return (
    <div className="screen-only">
      <Panel title="Tariff" note={given ? undefined : 'These figures are an example: put in your own.'}>
        {isAdmin && (
          <TextInput
            label="Save it as"
            maw={420}
            description={
              replaces
                ? 'This replaces the saved tariff of that name. Issued reports keep their own copy.'
                : "Without a name, the tariff is kept only in this page's link."
            }
            value={typed}
            onChange={({ target }) => setTyped(target.value)}
          />
        )}
        <Loaded query={useNamedSchema('Tariff')}>
          {(schema) => (
            <SchemaForm
              schema={schema}
              path={save.error ? undefined : 'tariff'}
              initial={given ?? { zone, ...EXAMPLE }}
              submitLabel={name ? 'Save and apply' : 'Apply'}
              onSubmit={(tariff) => (name ? save.mutate(tariff) : choose(undefined, tariff))}
              refusal={save.error ?? refusal}
            >
              <Button onClick={() => choose()}>Use no tariff</Button>
              {saved && (
                <Action
                  label="Delete the tariff"
                  tone="danger"
                  confirm={{
                    question: `Delete the tariff ${saved}?`,
                    consequence: 'Issued reports keep their own copy of it.',
                  }}
                  run={() =>
                    client
                      .DELETE('/v1/tariffs/{name}', { params: { path: { name: saved } } })
                      .then(() => choose())
                  }
                />
              )}
            </SchemaForm>
          )}
        </Loaded>
        <Failure error={save.error} />
      </Panel>
    </div>
  );
}
