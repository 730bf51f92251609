import { NativeSelect, TextInput } from '@mantine/core';
import { useDebouncedCallback } from '@mantine/hooks';
import { useState } from 'react';
import { useProfiles } from '../data/api.js';
import { useView } from '../data/view.js';

interface FilterProps {
  /** Its name in the page's address. */
  name: string;
  label: string;
}

export function optionsOf(choices: Record<string, string>) {
  return Object.entries(choices).map(([value, label]) => ({ value, label }));
}

/** `unset` is the label of the empty choice. */
export function ChoiceFilter({
  name,
  label,
  choices,
  unset = 'All',
}: FilterProps & { choices: Record<string, string>; unset?: string }) {
  const view = useView();
  return (
    <NativeSelect
      label={label}
      data={[{ value: '', label: unset }, ...optionsOf(choices)]}
      value={view.choice(name, choices) ?? ''}
      onChange={(event) => view.set({ [name]: event.target.value })}
    />
  );
}

export function TextFilter({
  name,
  label,
  type = 'search',
  placeholder,
}: FilterProps & { type?: 'search' | 'date'; placeholder?: string }) {
  const view = useView();
  const [typed, setTyped] = useState<string>();
  const apply = useDebouncedCallback((text: string) => view.set({ [name]: text }), 250);
  return (
    <TextInput
      type={type}
      label={label}
      placeholder={placeholder}
      value={typed ?? view.get(name) ?? ''}
      onChange={({ target }) => {
        setTyped(target.value);
        apply(target.value);
      }}
      onBlur={() => {
        apply.flush();
        setTyped(undefined);
      }}
    />
  );
}

export function ProfileFilter() {
  const chosen = useView().get('profile');
  const names = (useProfiles().data ?? []).map(({ name }) => name);
  const choices = Object.fromEntries([...names, ...(chosen ? [chosen] : [])].map((name) => [name, name]));
  return <ChoiceFilter name="profile" label="Profile" choices={choices} />;
}
