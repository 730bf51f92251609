import type { Schemas } from '#client';
import { TextInput } from '@mantine/core';
import { client } from '../../data/api.js';
import { actOnAll } from '../../data/bulk.js';
import { count } from '../../format.js';
import { useIsAdmin } from '../../session/me.js';
import { Action } from '../../ui/action.js';
import { FormDialog, type FieldReader } from '../../ui/form-dialog.js';
import type { Selection } from '../../ui/selection.js';
import { labelsIn } from './device-form.js';

type Device = Schemas['Device'];

const DONE = { pin: 'Pinned', release: 'Released', delete: 'Deleted' };

/** What can be done with the selected devices. */
export function DeviceActions({ selection: { rows, finish } }: { selection: Selection<Device> }) {
  const isAdmin = useIsAdmin();
  const amount = count(rows.length, 'device');
  const [held, free] = [rows.filter(({ hold }) => hold), rows.filter(({ hold }) => !hold)];
  const failed = held.filter(({ hold }) => hold === 'ineffective' || hold === 'undeliverable').length;

  const run = (action: keyof typeof DONE, devices: Device[]) => () =>
    finish(
      actOnAll(devices, [DONE[action], 'device'], (some) =>
        client.POST(`/v1/devices/${action}`, { body: { ids: some.map(({ id }) => id) } }),
      ),
    );

  const change = (changesOf: (device: Device) => Partial<Schemas['NewDevice']>) =>
    finish(
      actOnAll(rows, ['Changed', 'device'], async (some) => {
        const devices = some.map((device) => ({ id: device.id, ...changesOf(device) }));
        const { updated, rejected } = (await client.POST('/v1/devices', { body: { devices } })).data!;
        return { data: { accepted: updated, rejected } };
      }),
    );

  function relabel(field: FieldReader) {
    const [added, removed] = [labelsIn(field('add')), labelsIn(field('remove'))];
    return change(({ labels }) => ({
      labels: [...new Set([...labels, ...added])].filter((label) => !removed.includes(label)),
    }));
  }

  return (
    <>
      {free.length > 0 && (
        <Action
          forOperators
          label="Pin"
          confirm={{
            question: `Pin ${count(free.length, 'device')}?`,
            consequence:
              'Each keeps the trim that it has, and gets no new update until an admin releases it.',
          }}
          run={run('pin', free)}
        />
      )}
      {held.length > 0 && (
        <Action
          label="Release"
          confirm={{
            question: `Release ${count(held.length, 'held device')}?`,
            consequence: `Each can get updates again at once.${failed > 0 ? ` An update has failed on ${count(failed, 'device')} of these: mend the cause first.` : ''}`,
          }}
          run={run('release', held)}
        />
      )}
      {isAdmin && (
        <>
          <FormDialog
            label="Change labels"
            title={`Change the labels of ${amount}`}
            submitLabel="Save"
            submit={relabel}
          >
            <TextInput name="add" label="Labels to add" description="With commas between" data-autofocus />
            <TextInput name="remove" label="Labels to remove" />
          </FormDialog>
          <FormDialog
            label="Move to a group"
            title={`Move ${amount} to a group`}
            submitLabel="Move"
            submit={(field) => change(() => ({ group: field('group') ?? null }))}
          >
            <TextInput
              name="group"
              label="Group"
              description="Leave it empty for none. A gateway key that is confined to the old group no longer reaches these devices."
              data-autofocus
            />
          </FormDialog>
        </>
      )}
      <Action
        label="Delete"
        tone="danger"
        confirm={{
          question: `Delete ${amount}?`,
          consequence: `The samples, updates and alerts of ${amount} are deleted for good. The devices themselves keep the trims that they have.`,
        }}
        run={run('delete', rows)}
      />
    </>
  );
}
