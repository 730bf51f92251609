import type { Schemas } from '#client';
import { useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { api, client, ONCE } from '../../data/api.js';
import { fileBody, useChosenFile } from '../../data/upload.js';
import { celsius, number, ohms, quantity } from '../../format.js';
import { DropZone } from '../../ui/drop-zone.js';
import { Facts, Notes } from '../../ui/facts.js';
import { Empty, Loaded } from '../../ui/loaded.js';
import { Panel } from '../../ui/page.js';
import { Notice } from '../../ui/status.js';
import { OptionText } from '../import/mapping.js';
import type { Options } from '../import/options.js';
import { RejectedRows } from '../import/rejected.js';
import { ResistanceChart } from './thermistor-tools.js';
import { ReadingPanel, useReading } from './file-reading.js';

function Fit({ fit }: { fit: Schemas['NtcFit'] }) {
  const { points, minC, maxC, r25, beta, extrapolated, steinhartHart, maxErrorC, notes, rejected } = fit;
  const table = api.useQuery(
    'post',
    '/v1/tools/thermistor-table',
    { body: { ntc: { steinhartHart }, minC, maxC } },
    ONCE,
  );
  return (
    <>
      <Facts
        facts={{
          Points: `${number(points)}, from ${celsius(minC)} to ${celsius(maxC)}`,
          R25: ohms(r25),
          'Beta 25/85': quantity(beta, 'K'),
          'Steinhart-Hart (1/K)': Object.entries(steinhartHart)
            .map(([name, value]) => `${name} = ${value.toExponential(6)}`)
            .join(', '),
          'Furthest point from that fit': celsius(maxErrorC, 3),
        }}
      />
      {extrapolated && (
        <Notice tone="warn">The points do not span 25 to 85 °C, so R25 or beta is extrapolated.</Notice>
      )}
      <Notes notes={notes} />
      <RejectedRows rows={rejected ?? []} />
      <Loaded query={table}>{(data) => <ResistanceChart table={data} />}</Loaded>
    </>
  );
}

function FileFit({ file, id }: { file: File; id: number }) {
  const [options, onChange] = useState<Options>({});
  const send = async (query: Options) =>
    (await client.POST('/v1/tools/ntc-fit', { params: { query }, ...(await fileBody(file)) })).data!;
  const { reading, isSettled } = useReading(['ntc-preview', id], options, send);
  const fit = useQuery({
    queryKey: ['ntc-fit', id, options],
    queryFn: async () => (await send(options)) as Schemas['NtcFit'],
    enabled: isSettled,
    ...ONCE,
  });
  const props = { options, onChange };
  return (
    <div className="columns">
      <ReadingPanel reading={reading} {...props}>
        <OptionText {...props} option="r25" label="R25 (Ω)" description="For a table of ratios R/R25" />
      </ReadingPanel>
      <Panel title="Result">
        {isSettled ? (
          <Loaded query={fit}>{(data) => <Fit fit={data} />}</Loaded>
        ) : (
          <Empty>The fit follows once the file can be read.</Empty>
        )}
      </Panel>
    </div>
  );
}

export function FitTool() {
  const [chosen, choose] = useChosenFile();
  return (
    <>
      <DropZone file={chosen?.file} onFile={choose}>
        Drop a table of resistance against temperature here, as the vendor or your logger saved it.
      </DropZone>
      {chosen && <FileFit key={chosen.id} {...chosen} />}
    </>
  );
}
