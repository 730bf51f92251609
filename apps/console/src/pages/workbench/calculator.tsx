import type { paths } from '#client';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { ONCE } from '../../data/api.js';
import { useView } from '../../data/view.js';
import { useBodySchema } from '../../forms/api-schemas.js';
import { parseValues, SchemaForm } from '../../forms/schema-form.js';
import type { Values } from '../../forms/schema.js';
import { Loaded } from '../../ui/loaded.js';
import { Panel } from '../../ui/page.js';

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

/** A form beside its answer. The inputs are kept in the address, so a calculation has a link. */
export function Calculator<Request extends Values, Answer>({
  path,
  example,
  omit,
  lead,
  calculate,
  children,
}: CalculatorProps<Request, Answer>) {
  const view = useView();
  const request = (parseValues(view.get('input')) as Request | undefined) ?? example;
  const result = useQuery({
    queryKey: [path, request],
    queryFn: async () => ({ request, answer: (await calculate(request)).data! }),
    placeholderData: keepPreviousData,
    ...ONCE,
  });
  return (
    <div className="columns wide-second">
      <Panel title="Inputs">
        {lead}
        <Loaded query={useBodySchema(path)}>
          {(schema) => (
            <SchemaForm
              key={omit?.join()}
              schema={schema}
              omit={omit}
              initial={request}
              submitLabel="Calculate"
              refusal={result.error}
              onSubmit={(values) => view.set({ input: JSON.stringify(values) })}
            />
          )}
        </Loaded>
      </Panel>
      <Panel title="Result">
        <Loaded query={result}>{(data) => children(data.answer, data.request)}</Loaded>
      </Panel>
    </div>
  );
}
