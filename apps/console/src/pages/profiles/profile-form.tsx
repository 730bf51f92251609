import type { Schemas } from '#client';
import { Button, Modal, NativeSelect, TextInput } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { client, refresh, useProfiles, type BodyOf } from '../../data/api.js';
import { useNamedSchema } from '../../forms/api-schemas.js';
import { Refusal, SchemaFields } from '../../forms/schema-fields.js';
import { carryOver, isValues, type Values } from '../../forms/schema.js';
import { Confirm } from '../../ui/action.js';
import { Consequences } from '../../ui/facts.js';
import { Failure, Loaded } from '../../ui/loaded.js';
import { Panel } from '../../ui/page.js';
import { PartNotes, useParts, type Part } from './parts.js';
import { consequencesOf } from './profile-change.js';

export const SECTIONS: Record<Part['kind'], string> = {
  rtc: 'Clock',
  sensor: 'Temperature sensor',
  charger: 'Charger',
};

interface SectionProps {
  kind: Part['kind'];
  parts: Part[];
  value: unknown;
  onChange: (value: Values | undefined) => void;
}

function PartSection({ kind, parts, value, onChange }: SectionProps) {
  const part = parts.find(({ name }) => isValues(value) && name === value.part);
  const required = kind === 'rtc';
  return (
    <div className="fields">
      <NativeSelect
        label={`${SECTIONS[kind]} part`}
        required={required}
        data={[
          ...(required ? [] : [{ value: '', label: 'None' }]),
          ...parts.map(({ name, title }) => ({ value: name, label: title })),
        ]}
        value={part?.name ?? ''}
        onChange={({ target }) => {
          const chosen = parts.find(({ name }) => name === target.value);
          onChange(chosen && carryOver(chosen.settings, value));
        }}
      />
      {part && (
        <>
          <SchemaFields
            schema={part.settings}
            path={kind}
            omit={part.name === 'none' ? ['part', 'mode', 'builtIn'] : ['part']}
            value={value}
            onChange={onChange}
          />
          <PartNotes part={part} />
        </>
      )}
    </div>
  );
}

function FramesSection({
  value,
  onChange,
}: Pick<SectionProps, 'value'> & { onChange: (value: unknown) => void }) {
  return (
    <Loaded query={useNamedSchema('Profile')}>
      {({ properties }) => (
        <div className="fields">
          <SchemaFields
            schema={{ properties: { frames: properties!.frames! } }}
            value={{ frames: value }}
            onChange={({ frames }) => onChange(frames)}
          />
        </div>
      )}
    </Loaded>
  );
}

interface ProfileFormProps {
  /** Absent for a new profile. */
  profile?: Schemas['Profile'];
  onSaved: (name: string) => void;
  onCancel: () => void;
}

export function ProfileForm({ profile, onSaved, onCancel }: ProfileFormProps) {
  const parts = useParts();
  const profiles = useProfiles().data;
  const [name, setName] = useState(profile?.name ?? '');
  const [settings, setSettings] = useState<Values>(profile ? { ...profile } : { rtc: { part: 'none' } });
  const set = (section: string) => (value: unknown) => setSettings({ ...settings, [section]: value });
  const request = { params: { path: { name } }, body: settings as BodyOf<'putProfile'> };
  const save = useMutation({
    async mutationFn() {
      // PUT would silently replace an existing profile.
      if (!profile && profiles?.some((each) => each.name === name))
        throw new Error('A profile of this name exists.');
      await client.PUT('/v1/profiles/{name}', request);
      await refresh();
    },
    onSuccess: () => onSaved(name),
  });
  const check = useMutation({
    async mutationFn() {
      save.reset();
      if (!profile) return [];
      const { data } = await client.POST('/v1/profiles/{name}/preview', request);
      return consequencesOf(profile, request.body, data!);
    },
    onSuccess: (consequences) => consequences.length === 0 && save.mutate(),
  });
  const [error, consequences = []] = [check.error ?? save.error, check.data];

  return (
    <Loaded query={parts}>
      {({ items, policy }) => (
        <form
          className="stack"
          onSubmit={(event) => {
            event.preventDefault();
            check.mutate();
          }}
        >
          <Refusal value={error}>
            {!profile && (
              <Panel>
                <TextInput
                  label="Name"
                  maw={320}
                  required
                  value={name}
                  onChange={({ target }) => setName(target.value)}
                />
              </Panel>
            )}
            {(Object.keys(SECTIONS) as Part['kind'][]).map((kind) => (
              <Panel key={kind} title={SECTIONS[kind]}>
                <PartSection
                  kind={kind}
                  parts={items.filter((part) => part.kind === kind)}
                  value={settings[kind]}
                  onChange={set(kind)}
                />
              </Panel>
            ))}
            <Panel title="Narrow links">
              <FramesSection value={settings.frames} onChange={set('frames')} />
            </Panel>
            <Panel title="Policy">
              <div className="fields">
                <SchemaFields
                  schema={policy}
                  path="policy"
                  value={settings.policy}
                  onChange={set('policy')}
                />
              </div>
            </Panel>
          </Refusal>
          <Failure error={error} />
          <div className="row">
            <Button type="submit" variant="filled" loading={check.isPending || save.isPending}>
              Save
            </Button>
            <Button onClick={onCancel}>Cancel</Button>
          </div>
          <Modal
            opened={consequences.length > 0}
            onClose={check.reset}
            title={`Change ${name} while it is in use?`}
          >
            <Confirm
              label="Save"
              tone="danger"
              consequence={<Consequences sentences={consequences} />}
              task={save}
              onConfirm={() => save.mutate()}
              onCancel={check.reset}
            />
          </Modal>
        </form>
      )}
    </Loaded>
  );
}
