import type { Schemas } from '#client';
import { Button, Modal, TextInput } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { client, refresh } from '../../data/api.js';
import { count, time } from '../../format.js';
import { useNamedSchema } from '../../forms/api-schemas.js';
import { SchemaForm } from '../../forms/schema-form.js';
import type { Values } from '../../forms/schema.js';
import { useIsAdmin } from '../../session/me.js';
import { Action, Confirm } from '../../ui/action.js';
import { Failure, Loaded } from '../../ui/loaded.js';
import { Panel } from '../../ui/page.js';
import { Notice } from '../../ui/status.js';

function Dialog({
  label,
  title,
  children,
}: {
  label: string;
  title: string;
  children: (close: () => void) => ReactNode;
}) {
  const [opened, setOpened] = useState(false);
  const close = () => setOpened(false);
  return (
    <>
      <Button size="xs" onClick={() => setOpened(true)}>
        {label}
      </Button>
      <Modal opened={opened} onClose={close} title={title} closeOnClickOutside={false} size="lg">
        <div className="stack">{children(close)}</div>
      </Modal>
    </>
  );
}

function DeleteSamples({ id, close }: { id: string; close: () => void }) {
  const [span, setSpan] = useState<{ from?: string; to?: string }>();
  const send = async (dryRun?: 'true') =>
    (
      await client.DELETE('/v1/devices/{id}/samples', {
        params: { path: { id }, query: { ...span, dryRun } },
      })
    ).data!;
  const deletion = useMutation({ mutationFn: () => send(), onSuccess: refresh });
  if (deletion.data) {
    return (
      <>
        <Notice tone="good">
          Deleted {count(deletion.data.deleted, 'sample')}. {deletion.data.note}
        </Notice>
        <Button variant="filled" autoFocus onClick={close}>
          Done
        </Button>
      </>
    );
  }
  async function consequence() {
    const { deleted, note = '' } = await send('true');
    return (
      `This deletes ${count(deleted, 'sample')} for good, and the device and its profile are fitted again. ` +
      `A trim that has been delivered stays in force until the next update. ${note}`
    );
  }
  return (
    <>
      <form
        className="stack"
        onChange={() => setSpan(undefined)}
        onSubmit={(event) => {
          event.preventDefault();
          const form = new FormData(event.currentTarget);
          const [from, to] = ['from', 'to'].map((name) => (form.get(name) as string).trim() || undefined);
          setSpan({ from, to });
        }}
      >
        <TextInput
          name="from"
          label="From"
          description="Included"
          placeholder="2026-03-01T00:00:00Z"
          required
        />
        <TextInput
          name="to"
          label="To"
          description="Not included. Leave it empty for all the later samples."
        />
        {!span && <Button type="submit">Count the samples</Button>}
      </form>
      {span && (
        <Confirm
          label="Delete these samples"
          tone="danger"
          consequence={consequence}
          task={deletion}
          onConfirm={() => deletion.mutate()}
          onCancel={close}
        />
      )}
    </>
  );
}

function Replace({ id, close }: { id: string; close: () => void }) {
  const schema = useNamedSchema('ReplacementInput');
  const replacement = useMutation({
    mutationFn: (values: Values) =>
      client.POST('/v1/devices/{id}/replace', {
        params: { path: { id } },
        body: values as Schemas['ReplacementInput'],
      }),
    onSuccess: () => refresh().then(close),
  });
  return (
    <>
      <p>
        The new hardware starts without the old hardware&apos;s curves, trim and factory data. The earlier
        samples and updates stay for the reports.
      </p>
      <Loaded query={schema}>
        {(data) => (
          <SchemaForm
            schema={data}
            initial={{ at: `${new Date().toISOString().slice(0, 19)}Z` }}
            submitLabel="Start afresh"
            onSubmit={replacement.mutate}
            refusal={replacement.error}
          />
        )}
      </Loaded>
      <Failure error={replacement.error} />
    </>
  );
}

export function Corrections({ device: { id, replacements } }: { device: Schemas['DeviceDetail'] }) {
  const isAdmin = useIsAdmin();
  const last = replacements.at(-1);
  if (!isAdmin && !last) return null;
  return (
    <Panel title="Corrections">
      <p>
        {last
          ? `The hardware was replaced at ${replacements.map(({ at }) => time(at)).join(' and ')}. The curves are those of the present hardware.`
          : 'Delete samples that were wrong, or say that another meter has taken this id.'}
      </p>
      {isAdmin && (
        <div className="row">
          <Dialog label="Delete samples" title={`Delete samples of ${id}`}>
            {(close) => <DeleteSamples id={id} close={close} />}
          </Dialog>
          <Dialog label="Replace hardware" title={`Other hardware has the id ${id}`}>
            {(close) => <Replace id={id} close={close} />}
          </Dialog>
          {last && (
            <Action
              label="Undo replacement"
              confirm={{
                question: `Undo the replacement of ${time(last.at)}?`,
                consequence: 'The samples before and after it are taken to be those of one meter again.',
              }}
              run={() => client.POST('/v1/devices/{id}/replace/undo', { params: { path: { id } } })}
            />
          )}
        </div>
      )}
    </Panel>
  );
}
