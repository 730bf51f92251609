import { Button, NativeSelect } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { useProfiles } from '../../data/api.js';
import { useBodySchema } from '../../forms/api-schemas.js';
import { Refusal, SchemaFields } from '../../forms/schema-fields.js';
import type { Values } from '../../forms/schema.js';
import { optionsOf } from '../../ui/filters.js';
import { Failure, Loaded } from '../../ui/loaded.js';
import { Panel } from '../../ui/page.js';
import { TYPES, type Integration } from './words.js';

interface IntegrationFormProps {
  /** Absent for a new one. */
  integration?: Integration;
  /** Is given the settings that differ from the integration's, with null for one that was removed. */
  save: (settings: Values) => Promise<unknown>;
  onCancel: () => void;
}

/** An untouched `api` or `broker` is not sent, so its credentials stay. */
function differences(before: Values, after: Values): Values {
  const names = Object.keys({ ...before, ...after }).filter((name) => before[name] !== after[name]);
  return Object.fromEntries(names.map((name) => [name, after[name] ?? null]));
}

export function IntegrationForm({ integration, save, onCancel }: IntegrationFormProps) {
  const schema = useBodySchema('/v1/integrations');
  const profiles = (useProfiles().data ?? []).map(({ name }) => name);
  const [before] = useState<Values>({ ...integration });
  const [values, setValues] = useState<Values>(integration ? before : { type: 'chirpstack' });
  const unused = values.type === 'mqtt' ? 'api' : 'broker';
  const saving = useMutation({
    mutationFn: () => save(differences(before, { ...values, [unused]: undefined })),
    gcTime: 0,
  });
  return (
    <Loaded query={schema}>
      {(settings) => (
        <form
          className="stack"
          onSubmit={(event) => {
            event.preventDefault();
            saving.mutate();
          }}
        >
          <Panel title={integration ? 'Settings' : 'New integration'}>
            <div className="fields">
              <NativeSelect
                label="Network"
                data={optionsOf(TYPES)}
                disabled={!!integration}
                value={values.type as string}
                onChange={({ target }) => setValues({ ...values, type: target.value })}
              />
              <NativeSelect
                label="Profile"
                description="The profile that new devices join"
                data={[{ value: '', label: 'None' }, ...profiles]}
                value={(values.profile as string | undefined) ?? ''}
                onChange={({ target }) => setValues({ ...values, profile: target.value || undefined })}
              />
              <Refusal value={saving.error}>
                <SchemaFields
                  schema={settings}
                  omit={['type', 'profile', unused]}
                  value={values}
                  onChange={setValues}
                />
              </Refusal>
            </div>
          </Panel>
          <Failure error={saving.error} />
          <div className="row">
            <Button type="submit" variant="filled" loading={saving.isPending}>
              Save
            </Button>
            <Button onClick={onCancel}>Cancel</Button>
            {integration && (
              <span className="hint">
                Stored credentials are not shown. To change anything of the{' '}
                {unused === 'api' ? 'broker' : 'API'}, enter them again.
              </span>
            )}
          </div>
        </form>
      )}
    </Loaded>
  );
}
