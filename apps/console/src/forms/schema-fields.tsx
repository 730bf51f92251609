import { ApiError } from '#client';
import { Button, NativeSelect } from '@mantine/core';
import { createContext, use, useState, type ReactNode } from 'react';
import { ChoiceInput, ChoicesInput, FlagInput, PemInput, TypedInput, type FieldProps } from './inputs.js';
import {
  branchesOf,
  carryOver,
  choicesOf,
  fits,
  isValues,
  labelOf,
  withoutNull,
  type JsonSchema,
  type Values,
} from './schema.js';

/** The API's last refusal of the form. The field that it names is marked. */
export const Refusal = createContext<unknown>(null);

/** A longer list is edited as JSON. */
const MAX_LISTED = 12;

interface SchemaFieldsProps {
  schema: JsonSchema;
  path?: string;
  /** Fields that the page sets by other means. */
  omit?: string[];
  value: unknown;
  onChange: (value: Values) => void;
}

/** An input for each property of an object's schema, for a parent of class `fields`. Empty ones are left out. */
export function SchemaFields({ schema, path, omit = [], value, onChange }: SchemaFieldsProps) {
  const values = isValues(value) ? value : {};
  const set = (name: string, field: unknown) =>
    onChange(
      Object.fromEntries(
        Object.entries({ ...values, [name]: field }).filter(([, each]) => each !== undefined),
      ),
    );
  const isGroup = (property: JsonSchema) =>
    !choicesOf(property) && (property.type === 'object' || !!(property.items ?? branchesOf(property)));
  return Object.entries(schema.properties ?? {})
    .map(([name, property]) => [name, withoutNull(property)] as const)
    .filter(([name, property]) => !omit.includes(name) && property.const === undefined)
    .sort(([, a], [, b]) => Number(isGroup(a)) - Number(isGroup(b)))
    .map(([name, property]) => (
      <Field
        key={name}
        schema={property}
        label={property.title ?? labelOf(name)}
        path={path ? `${path}.${name}` : name}
        required={schema.required?.includes(name) && property.default === undefined}
        value={values[name] ?? undefined}
        onChange={(field) => set(name, field)}
      />
    ));
}

/** An optional group that is empty starts folded. */
function Group({
  label,
  schema,
  required,
  value,
  children,
}: Omit<FieldProps, 'path' | 'onChange'> & { children: ReactNode }) {
  const [startsOpen] = useState(required || value !== undefined);
  return (
    <details className="group whole-row" open={startsOpen}>
      <summary>{label}</summary>
      <div className="fields" role="group" aria-label={label}>
        {schema.description && <p className="hint whole-row">{schema.description.replaceAll('`', '')}</p>}
        {children}
      </div>
    </details>
  );
}

function ObjectField(props: FieldProps) {
  const { schema, path, value, onChange } = props;
  return (
    <Group {...props}>
      <SchemaFields
        schema={schema}
        path={path}
        value={value}
        onChange={(values) => onChange(Object.keys(values).length ? values : undefined)}
      />
    </Group>
  );
}

function ListField(props: FieldProps) {
  const { schema, label, path, value, onChange } = props;
  const items = Array.isArray(value) ? (value as unknown[]) : [];
  return (
    <Group {...props}>
      {items.map((item, index) => (
        <Group key={index} label={`No. ${index + 1}`} schema={{}} value={item}>
          <SchemaFields
            schema={schema.items!}
            path={`${path}[${index}]`}
            value={item}
            onChange={(values) => onChange(items.with(index, values))}
          />
          <div className="whole-row">
            <Button
              size="compact-xs"
              onClick={() => onChange(items.length > 1 ? items.toSpliced(index, 1) : undefined)}
            >
              Remove
            </Button>
          </div>
        </Group>
      ))}
      <div className="whole-row">
        <Button size="compact-xs" aria-label={`Add to ${label}`} onClick={() => onChange([...items, {}])}>
          Add
        </Button>
      </div>
    </Group>
  );
}

function nameOf(branch: JsonSchema): string {
  const { title, type = 'value', required = [], properties } = branch;
  if (title) return title;
  if (!properties) return choicesOf(branch) ? 'A name' : labelOf(type);
  return required
    .map((name) => (typeof properties[name]?.const === 'string' ? properties[name].const : labelOf(name)))
    .join(', ');
}

const NOT_GIVEN: JsonSchema = { title: 'Not given', type: 'undefined' };

function UnionField(props: FieldProps) {
  const { schema, path, required, value, onChange } = props;
  // An optional field can be left out, which for a branch with no inputs of its own is the only way to undo choosing it.
  const hasBareBranch = branchesOf(schema)!.some(
    ({ properties }) => properties && Object.values(properties).every((each) => each.const !== undefined),
  );
  const branches = [...(hasBareBranch && !required ? [NOT_GIVEN] : []), ...branchesOf(schema)!];
  const [chosen, setChosen] = useState(0);
  const fitting = branches.findIndex((branch) => fits(branch, value));
  const index = fitting < 0 || fits(branches[chosen]!, value) ? chosen : fitting;
  const branch = branches[index]!;
  return (
    <Group {...props}>
      <NativeSelect
        label="Given as"
        data={branches.map((each, position) => ({ value: String(position), label: nameOf(each) }))}
        value={index}
        onChange={({ target }) => {
          const next = branches[target.selectedIndex]!;
          setChosen(target.selectedIndex);
          onChange(next.properties && carryOver(next, value));
        }}
      />
      {branch === NOT_GIVEN ? null : branch.properties ? (
        <SchemaFields
          schema={branch}
          path={path}
          value={value}
          onChange={(values) => onChange(carryOver(branch, values))}
        />
      ) : (
        <Field {...props} schema={branch} />
      )}
    </Group>
  );
}

function Field(props: FieldProps) {
  const { schema, path, value } = props;
  const refusal = use(Refusal);
  const input = { ...props, invalid: refusal instanceof ApiError && refusal.field === path };
  if (choicesOf(schema)) return <ChoiceInput {...input} />;
  if (schema.type === 'boolean') return <FlagInput {...input} />;
  if (schema.format === 'pem') return <PemInput {...input} />;
  if (schema.properties) return <ObjectField {...props} />;
  if (branchesOf(schema)) return <UnionField {...props} />;
  if (schema.items && choicesOf(schema.items)) return <ChoicesInput {...input} />;
  const isShort = value === undefined || (Array.isArray(value) && value.length <= MAX_LISTED);
  return schema.items?.properties && isShort ? <ListField {...props} /> : <TypedInput {...input} />;
}
