// What the workbench's tools for a dropped file share: the file is previewed until nothing about it is open.
import type { Schemas } from '#client';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { ONCE } from '../../data/api.js';
import { Loaded } from '../../ui/loaded.js';
import { Panel } from '../../ui/page.js';
import { ColumnMapping, OptionText, Questions } from '../import/mapping.js';
import type { Options } from '../import/options.js';

/** `send` posts the file to its tool with a query. `key` tells the tool and the file from others. */
export function useReading(key: unknown[], options: Options, send: (query: Options) => Promise<object>) {
  const reading = useQuery({
    queryKey: [...key, options],
    queryFn: async () =>
      ((await send({ ...options, dryRun: 'true' })) as { preview: Schemas['FilePreview'] }).preview,
    placeholderData: keepPreviousData,
    ...ONCE,
  });
  return { reading, isSettled: reading.data?.questions.length === 0 && !reading.isPlaceholderData };
}

interface ReadingPanelProps {
  reading: ReturnType<typeof useReading>['reading'];
  options: Options;
  onChange: (options: Options) => void;
  /** Inputs for the tool's own options. */
  children: ReactNode;
}

export function ReadingPanel({ reading, children, ...props }: ReadingPanelProps) {
  return (
    <Panel title="How it is read">
      <Loaded query={reading}>
        {(preview) => (
          <>
            <Questions questions={preview.questions} {...props} />
            <ColumnMapping preview={preview} {...props} />
          </>
        )}
      </Loaded>
      <div className="fields">
        {children}
        <OptionText {...props} option="encoding" label="Encoding" placeholder="As found" />
      </div>
    </Panel>
  );
}
