import type { Schemas } from '#client';
import { NativeSelect, TextInput } from '@mantine/core';
import { useState } from 'react';
import { useNavigate } from 'react-router';
import { client, useProfiles } from '../../data/api.js';
import { useIsAdmin } from '../../session/me.js';
import { FormDialog, type FieldReader } from '../../ui/form-dialog.js';
import { pathOf } from '../../ui/links.js';
import { Notice } from '../../ui/status.js';

type Device = Schemas['Device'];

export const labelsIn = (text = '') => text.split(',').flatMap((label) => label.trim() || []);

/** Sends one device, and throws if its row is rejected. Gives whether the device is new. */
async function register(device: Schemas['NewDevice'], existing: 'keep' | 'update'): Promise<boolean> {
  const { data } = await client.POST('/v1/devices', {
    params: { query: { existing } },
    body: { devices: [device] },
  });
  if (data!.rejected[0]) throw new Error(data!.rejected[0].message);
  return data!.created > 0;
}

const describedBy = (field: FieldReader) => ({
  name: field('name') ?? null,
  labels: labelsIn(field('labels')),
  group: field('group') ?? null,
});

function Fields({ device }: { device?: Device }) {
  const profiles = useProfiles().data ?? [];
  const [chosen, choose] = useState(device?.profile);
  const partOf = (profile?: string) => profiles.find(({ name }) => name === profile)?.rtc.part;
  return (
    <>
      <TextInput
        name="name"
        label="Name"
        description="Such as its address"
        defaultValue={device?.name ?? ''}
        data-autofocus
      />
      <TextInput
        name="labels"
        label="Labels"
        description="With commas between"
        defaultValue={device?.labels.join(', ')}
      />
      <TextInput
        name="group"
        label="Group"
        description="Devices that share a gateway and its time"
        defaultValue={device?.group ?? ''}
      />
      <NativeSelect
        name="profile"
        label="Profile"
        required
        data={[
          ...(profiles.length === 1 || device ? [] : [{ value: '', label: 'Choose' }]),
          ...profiles.map(({ name }) => name),
        ]}
        value={chosen}
        onChange={({ target }) => choose(target.value)}
      />
      {device && chosen !== device.profile && (
        <Notice tone="warn">
          The device will be fitted again from its first sample, and its open update is withdrawn. Its next
          update is made for the part {partOf(chosen)}; it is {partOf(device.profile)} now.
        </Notice>
      )}
    </>
  );
}

export function AddDevice() {
  const navigate = useNavigate();
  async function add(field: FieldReader, form: FormData) {
    const id = field('id') ?? '';
    if (!(await register({ id, profile: form.get('profile') as string, ...describedBy(field) }, 'keep')))
      throw new Error('A device with this id exists already.');
    await navigate(pathOf('devices', id));
  }
  return (
    useIsAdmin() && (
      <FormDialog primary label="Add a device" submitLabel="Add" submit={add}>
        <TextInput
          name="id"
          label="Id"
          description="As its gateway reports it. It cannot be changed."
          required
          data-autofocus
        />
        <Fields />
      </FormDialog>
    )
  );
}

export function EditDevice({ device }: { device: Device }) {
  async function save(field: FieldReader, form: FormData) {
    const profile = form.get('profile') as string;
    await register(
      { id: device.id, ...(profile !== device.profile && { profile }), ...describedBy(field) },
      'update',
    );
  }
  return (
    useIsAdmin() && (
      <FormDialog label="Edit" title={`Edit ${device.id}`} submitLabel="Save" submit={save}>
        <Fields device={device} />
      </FormDialog>
    )
  );
}
