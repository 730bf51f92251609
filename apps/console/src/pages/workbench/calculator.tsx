import type { paths } from '#client';
import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { ONCE } from '../../data/api.js';
import { useView } from '../../data/view.js';
import { useBodySchema } from '../../forms/api-schemas.js';
import { parseValues, SchemaForm } from '../../forms/schema-form.js';
import type { Values } from '../../forms/schema.js';
import { Empty, Loaded } from '../../ui/loaded.js';
import { Panel } from '../../ui/page.js';
import { useParts, type Part } from '../profiles/parts.js';

interface CalculatorProps<Request, Answer> {
  /** The route whose body the form is built from. */
  path: keyof paths;
  /** The request that the form starts with. */
  example: Request;
  omit?: string[];
  /** Stands above the form. */
  lead?: ReactNode;
  calculate: (body: Request) => Promise<{ data?: Answer }>;
  children: (answer: Answer, request: Request) => ReactNode;
}

/** The settings that some clock chips have and the chosen one lacks. None if the calculator takes no clock chip. */
function otherChipsFields(parts: Part[], chosen: unknown): string[] {
  const chips = parts.filter(({ kind }) => kind === 'rtc');
  const fieldsOf = ({ settings }: Part) => Object.keys(settings.properties ?? {});
  const own = chips.find(({ name }) => name === chosen);
  return own ? chips.flatMap(fieldsOf).filter((field) => !fieldsOf(own).includes(field)) : [];
}

/** A form beside its answer. The inputs are kept in the address, so a calculation has a link. */
export function Calculator<Request extends Values, Answer>({
  path,
  example,
  omit = [],
  lead,
  calculate,
  children,
}: CalculatorProps<Request, Answer>) {
  const view = useView();
  const request = (parseValues(view.get('input')) as Request | undefined) ?? example;
  const result = useQuery({
    queryKey: [path, request],
    queryFn: async () => ({ request, answer: (await calculate(request)).data! }),
    ...ONCE,
  });
  const [edited, setEdited] = useState<Values>(request);
  const isCurrent = JSON.stringify(edited) === JSON.stringify(request);
  const parts = useParts().data?.items ?? [];
  return (
    <div className="columns wide-second">
      <Panel title="Inputs">
        {lead}
        <Loaded query={useBodySchema(path)}>
          {(schema) => (
            <SchemaForm
              schema={schema}
              omit={({ part }) => [...omit, ...otherChipsFields(parts, part)]}
              onEdit={setEdited}
              initial={request}
              submitLabel="Calculate"
              refusal={result.error}
              onSubmit={(values) => view.set({ input: JSON.stringify(values) })}
            />
          )}
        </Loaded>
      </Panel>
      <Panel title="Result">
        {isCurrent ? (
          <Loaded query={result}>{(data) => children(data.answer, data.request)}</Loaded>
        ) : (
          <Empty>The inputs have changed. Press Calculate for their result.</Empty>
        )}
      </Panel>
    </div>
  );
}
