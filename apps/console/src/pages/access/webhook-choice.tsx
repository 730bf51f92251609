// Which alerts a webhook gets.
import type { Schemas } from '#client';
import { Checkbox, NativeSelect } from '@mantine/core';
import { client } from '../../data/api.js';
import { words } from '../../format.js';
import { useNamedSchema } from '../../forms/api-schemas.js';
import { optionsOf } from '../../ui/filters.js';
import { FormDialog } from '../../ui/form-dialog.js';

type Webhook = Schemas['Webhook'];
type Chosen = Pick<Webhook, 'types' | 'minSeverity'>;

const SEVERITIES = { info: 'Any severity', warning: 'Warning or critical', critical: 'Critical only' };

export function choiceIn(form: FormData): Chosen {
  const types = form.getAll('types') as NonNullable<Chosen['types']>;
  return {
    types: types.length > 0 ? types : null,
    minSeverity: form.get('minSeverity') as Chosen['minSeverity'],
  };
}

export function ChoiceFields({ types, minSeverity }: Partial<Chosen>) {
  const known = (useNamedSchema('NewWebhook').data?.properties?.types?.items?.enum ??
    types ??
    []) as string[];
  return (
    <>
      <NativeSelect
        name="minSeverity"
        label="Severity"
        data={optionsOf(SEVERITIES)}
        defaultValue={minSeverity}
      />
      <details className="group" open={!!types}>
        <summary>Only some types of alert</summary>
        <div className="fields" role="group" aria-label="Types of alert">
          <p className="hint whole-row">If none is ticked, the webhook gets every type.</p>
          {known.map((type) => (
            <Checkbox
              key={type}
              name="types"
              value={type}
              label={words(type)}
              defaultChecked={types?.some((each) => each === type)}
            />
          ))}
        </div>
      </details>
    </>
  );
}

export function Choice({ id, types, minSeverity }: Webhook) {
  async function save(_: unknown, form: FormData) {
    await client.PATCH('/v1/webhooks/{id}', { params: { path: { id } }, body: choiceIn(form) });
  }
  return (
    <>
      <div>
        {types?.map(words).join(', ') ?? 'Every type'}; {SEVERITIES[minSeverity].toLowerCase()}
      </div>
      <FormDialog compact label="Choose alerts" submitLabel="Save" submit={save}>
        <ChoiceFields types={types} minSeverity={minSeverity} />
      </FormDialog>
    </>
  );
}
