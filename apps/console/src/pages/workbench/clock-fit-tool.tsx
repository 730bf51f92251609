import type { Schemas } from '#client';
import { useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { client, ONCE } from '../../data/api.js';
import { fileBody, useChosenFile } from '../../data/upload.js';
import { DropZone } from '../../ui/drop-zone.js';
import { Empty, Loaded } from '../../ui/loaded.js';
import { Panel } from '../../ui/page.js';
import { OptionSelect, OptionText, type OptionsProps } from '../import/mapping.js';
import type { Options } from '../import/options.js';
import { useParts } from '../profiles/parts.js';
import { ClockFit } from './clock-fit.js';
import { ReadingPanel, useReading } from './file-reading.js';

const TRIM_EXAMPLE =
  '{"register":"CAL","address":20,"bits":9,"encoding":"twos-complement","ppmPerStep":-0.9537}';

function Hardware(props: OptionsProps) {
  const names = (useParts().data?.items ?? []).flatMap(({ kind, name }) => (kind === 'rtc' ? name : []));
  const { part } = props.options;
  return (
    <div className="fields">
      <OptionSelect
        {...props}
        option="part"
        label="Clock chip"
        unset="none: unknown, or no trim"
        choices={names.filter((name) => name !== 'none')}
      />
      {part && <OptionSelect {...props} option="mode" label="Mode" unset="fixed" choices={['table']} />}
      {part === 'custom' && (
        <div className="whole-row">
          <OptionText
            {...props}
            option="trim"
            label="Its trim register, as JSON"
            placeholder={TRIM_EXAMPLE}
          />
        </div>
      )}
      <OptionText {...props} isNumber option="inForcePpm" label="Trim during the log (ppm)" placeholder="0" />
      <OptionText {...props} isNumber option="resolutionMs" label="Resolution (ms)" placeholder="As found" />
      <div className="whole-row">
        <OptionText
          {...props}
          option="settings"
          label="Other settings of a profile, as JSON"
          placeholder='{"rtc":{"truncates":true}}'
        />
      </div>
    </div>
  );
}

/** The hardware as the route takes it, without the choices whose inputs are hidden. */
function hardwareQuery({ part, mode, trim, ...others }: Options): Options {
  return part ? { ...others, part, mode, ...(part === 'custom' && { trim }) } : { ...others, part: 'none' };
}

function FileFit({ file, id, hardware }: { file: File; id: number; hardware: OptionsProps }) {
  const [options, onChange] = useState<Options>({});
  const [picked, pick] = useState<Options>({});
  const send = async (query: Options) =>
    (await client.POST('/v1/tools/clock-fit', { params: { query }, ...(await fileBody(file)) })).data!;
  const { reading, isSettled } = useReading(['clock-preview', id], options, send);
  const query = { ...options, ...picked, ...hardwareQuery(hardware.options) };
  const lacksTrim = query.part === 'custom' && !query.trim;
  const fit = useQuery({
    queryKey: ['clock-fit', id, query],
    queryFn: async () => (await send(query)) as Schemas['ClockFit'],
    enabled: isSettled && !lacksTrim,
    ...ONCE,
  });
  const props = {
    options,
    onChange(changed: Options) {
      onChange(changed);
      // Another reading of the file may have other devices.
      pick({});
    },
  };
  const result = ({ deviceIds, ...answer }: Schemas['ClockFit']) => (
    <>
      {deviceIds.length > 1 && (
        <OptionSelect
          options={picked}
          onChange={pick}
          option="device"
          label="Device"
          description={`The file's ${deviceIds.length} devices are fitted as one design`}
          unset={deviceIds[0]}
          choices={deviceIds.slice(1)}
        />
      )}
      <ClockFit fit={answer} />
    </>
  );
  return (
    <div className="columns">
      <div className="stack">
        <Panel title="Hardware">
          <Hardware {...hardware} />
        </Panel>
        <ReadingPanel reading={reading} {...props}>
          <OptionText
            {...props}
            option="zone"
            label="Zone of local times"
            placeholder="Such as Europe/Paris"
          />
          <OptionText
            {...props}
            option="start"
            label="Start of elapsed times"
            placeholder="2000-01-01T00:00:00Z"
          />
        </ReadingPanel>
      </div>
      <Panel title="Result">
        {!isSettled && <Empty>The fit follows once the file can be read.</Empty>}
        {isSettled && lacksTrim && <Empty>The fit follows once the trim register is described.</Empty>}
        {isSettled && !lacksTrim && <Loaded query={fit}>{result}</Loaded>}
      </Panel>
    </div>
  );
}

export function ClockFitTool() {
  const [chosen, choose] = useChosenFile();
  const [options, onChange] = useState<Options>({});
  return (
    <>
      <DropZone file={chosen?.file} onFile={choose}>
        Drop a drift log here: times or elapsed seconds, what the clock showed or its offset, and temperatures
        if you have them.
      </DropZone>
      {chosen && <FileFit key={chosen.id} {...chosen} hardware={{ options, onChange }} />}
    </>
  );
}
