import { Button } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { Refusal, SchemaFields } from './schema-fields.js';
import { isValues, type JsonSchema, type Values } from './schema.js';

/** The values that an address holds as JSON, if it does. */
export function parseValues(json: string | undefined): Values | undefined {
  try {
    const value: unknown = JSON.parse(json ?? '');
    return isValues(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

interface SchemaFormProps {
  schema: JsonSchema;
  path?: string;
  /** Fields that are neither shown nor sent, which may depend on the other values. */
  omit?: (values: Values) => string[];
  initial: Values;
  submitLabel: string;
  onSubmit: (values: Values) => void;
  onEdit?: (values: Values) => void;
  refusal: unknown;
  /** More buttons. */
  children?: ReactNode;
}

export function SchemaForm({
  schema,
  path,
  omit,
  initial,
  submitLabel,
  onSubmit,
  onEdit,
  refusal,
  children,
}: SchemaFormProps) {
  const [values, setValues] = useState(initial);
  function edit(edited: Values) {
    const omitted = omit?.(edited) ?? [];
    const kept = Object.fromEntries(Object.entries(edited).filter(([name]) => !omitted.includes(name)));
    setValues(kept);
    onEdit?.(kept);
  }
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit(values);
      }}
    >
      <div className="fields">
        <Refusal value={refusal}>
          <SchemaFields schema={schema} path={path} omit={omit?.(values)} value={values} onChange={edit} />
        </Refusal>
      </div>
      <div className="row">
        <Button type="submit" variant="filled">
          {submitLabel}
        </Button>
        {children}
      </div>
    </form>
  );
}
