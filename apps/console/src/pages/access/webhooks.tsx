import type { Schemas } from '#client';
import { NativeSelect, TextInput } from '@mantine/core';
import { Link } from 'react-router';
import { api, client } from '../../data/api.js';
import { useView } from '../../data/view.js';
import { NONE, time } from '../../format.js';
import { Action } from '../../ui/action.js';
import { DataTable } from '../../ui/data-table.js';
import { FormDialog, type FieldReader } from '../../ui/form-dialog.js';
import { address } from '../../ui/links.js';
import { Loaded } from '../../ui/loaded.js';
import { Panel } from '../../ui/page.js';
import { Status, Tag } from '../../ui/status.js';
import { Choice, ChoiceFields, choiceIn } from './webhook-choice.js';

type Webhook = Schemas['Webhook'];

const LOG_LENGTH = 50;
/** While a log is open: any answer in it may also have disabled its webhook. */
const FOLLOW_CLOSELY = { refetchInterval: 3000 };

function NewWebhook() {
  async function create(field: FieldReader, form: FormData) {
    const body = { url: field('url') ?? '', ...choiceIn(form) };
    return (await client.POST('/v1/webhooks', { body })).data!.secret;
  }
  return (
    <FormDialog primary label="New webhook" submit={create}>
      <TextInput
        name="url"
        type="url"
        label="Address"
        placeholder="https://example.com/trimtab"
        required
        data-autofocus
      />
      <ChoiceFields />
    </FormDialog>
  );
}

const OVERLAPS = [
  { value: '1', label: 'For an hour' },
  { value: '24', label: 'For a day' },
  { value: '168', label: 'For a week' },
  { value: '0', label: 'No longer: it has leaked' },
];

function RotateSecret({ id }: { id: string }) {
  async function rotate(field: FieldReader) {
    const request = { params: { path: { id } }, body: { overlapHours: Number(field('overlap')) } };
    return (await client.POST('/v1/webhooks/{id}/rotate-secret', request)).data!.secret;
  }
  return (
    <FormDialog compact label="Rotate the secret" submitLabel="Rotate" submit={rotate}>
      <NativeSelect
        name="overlap"
        label="The old secret signs too"
        description="Give the receiver the new secret within this time."
        data={OVERLAPS}
        defaultValue="24"
        data-autofocus
      />
    </FormDialog>
  );
}

function State({ disabled, oldSecretUntil }: Webhook) {
  return (
    <>
      {disabled ? <Tag tone="bad">Disabled</Tag> : <Tag tone="good">Enabled</Tag>}
      {disabled && <div>{`${disabled.reason}, ${time(disabled.at)}.`}</div>}
      {oldSecretUntil && <div>The old secret signs too until {time(oldSecretUntil)}.</div>}
    </>
  );
}

function Controls({ id, url, disabled }: Webhook) {
  const view = useView();
  const params = { path: { id } };
  return (
    <div className="row unbroken">
      {disabled ? (
        <Action compact label="Enable" run={() => client.POST('/v1/webhooks/{id}/enable', { params })} />
      ) : (
        <Action
          compact
          label="Send a test"
          run={() => client.POST('/v1/webhooks/{id}/test', { params }).then(() => view.set({ webhook: id }))}
        />
      )}
      <RotateSecret id={id} />
      <Action
        compact
        label="Delete"
        tone="danger"
        confirm={{
          question: 'Delete this webhook?',
          consequence: `Nothing more is sent to ${url}, and its delivery log goes too.`,
        }}
        run={() =>
          client.DELETE('/v1/webhooks/{id}', { params }).then(() => view.set({ webhook: undefined }))
        }
      />
    </div>
  );
}

function lastAnswer({ state, attempts }: Schemas['WebhookDelivery']): string {
  const last = attempts.at(-1);
  if (!last) return state === 'failed' ? 'Not sent: the webhook was disabled' : NONE;
  const answer = `${last.error ?? `Status ${last.status}`}, ${time(last.at)}`;
  return state === 'pending' && last.retryAt
    ? `${answer}. Next attempt at about ${time(last.retryAt)}`
    : answer;
}

function SendAgain({ id: deliveryId, webhook: id }: Schemas['WebhookDelivery']) {
  const params = { path: { id, deliveryId } };
  return (
    <Action
      compact
      label="Send again"
      run={() => client.POST('/v1/webhooks/{id}/deliveries/{deliveryId}/resend', { params })}
    />
  );
}

function Deliveries({ id, url, disabled }: Webhook) {
  const params = { path: { id }, query: { limit: LOG_LENGTH } };
  const deliveries = api.useQuery('get', '/v1/webhooks/{id}/deliveries', { params }, FOLLOW_CLOSELY);
  return (
    <Panel title="Deliveries" note={`The newest ${LOG_LENGTH} to ${url}`}>
      <Loaded query={deliveries}>
        {({ items }) => (
          <DataTable
            label="Deliveries"
            rows={items}
            keyOf={(delivery) => delivery.id}
            empty="Nothing has been sent yet."
            columns={[
              { title: 'Made', cell: ({ createdAt }) => time(createdAt) },
              { title: 'Event', cell: ({ event }) => <code>{event}</code> },
              { title: 'State', cell: ({ state }) => <Status state={state} /> },
              { title: 'Attempts', kind: 'number', cell: ({ attempts }) => attempts.length },
              { title: 'Last answer', kind: 'prose', cell: lastAnswer },
              { title: 'Actions', cell: (delivery) => (disabled ? NONE : <SendAgain {...delivery} />) },
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}

export function Webhooks() {
  const openId = useView().get('webhook');
  const webhooks = api.useQuery(
    'get',
    '/v1/webhooks',
    { params: { query: { limit: 1000 } } },
    openId ? FOLLOW_CLOSELY : {},
  );
  const open = webhooks.data?.items.find(({ id }) => id === openId);
  return (
    <>
      <Panel
        title="Webhooks"
        note="A webhook gets a signed message when one of its alerts opens or clears"
        actions={<NewWebhook />}
      >
        <Loaded query={webhooks}>
          {({ items }) => (
            <DataTable
              label="Webhooks"
              rows={items}
              keyOf={({ id }) => id}
              empty="There is no webhook yet."
              columns={[
                { title: 'Address', kind: 'prose', cell: ({ url }) => url },
                { title: 'State', kind: 'prose', cell: (webhook) => <State {...webhook} /> },
                { title: 'Gets', kind: 'prose', cell: (webhook) => <Choice {...webhook} /> },
                {
                  title: 'Log',
                  cell: ({ id }) => <Link to={address('/access', { webhook: id })}>Deliveries</Link>,
                },
                { title: 'Actions', cell: (webhook) => <Controls {...webhook} /> },
              ]}
            />
          )}
        </Loaded>
      </Panel>
      {open && <Deliveries {...open} />}
    </>
  );
}
