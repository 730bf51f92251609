import type { Schemas } from '#client';
import { useMutation } from '@tanstack/react-query';
import { useEffect, useRef, useState } from 'react';
import { client, refresh } from '../../data/api.js';
import { fileBody } from '../../data/upload.js';
import type { Options } from './options.js';

type Progress = Schemas['ImportProgress'];

/** More than this would fill the browser's memory. */
const MAX_KEPT_ROWS = 100_000;

/** A name has up to 128 printable characters. */
const nameOf = ({ name }: File) =>
  [...name.replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}]/gu, '')].slice(0, 128).join('').trim() || undefined;

async function* linesOf(stream: ReadableStream<BufferSource>): AsyncGenerator<string> {
  const reader = stream.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    const lines = (rest + piece.value).split('\n');
    rest = lines.pop()!;
    yield* lines;
  }
}

/** A running import. `progress` holds the rejected rows of every batch so far. Leaving the page stops the import. */
export function useImport(file: File, options: Options) {
  const [progress, setProgress] = useState<Progress>();
  const control = useRef<AbortController>(null);
  const stop = () =>
    control.current?.abort(
      new Error('Stopped. What was imported stays, and importing the file again is harmless.'),
    );
  useEffect(() => stop, []);

  const task = useMutation({
    async mutationFn() {
      setProgress(undefined);
      const { signal } = (control.current = new AbortController());
      const { data } = await client.POST('/v1/imports', {
        params: { query: { ...options, importName: nameOf(file) } },
        ...(await fileBody(file)),
        parseAs: 'stream',
        signal,
      });
      let rejected: Progress['rejected'] = [];
      for await (const line of linesOf(data!)) {
        const batch = JSON.parse(line) as Progress;
        rejected = rejected.concat(batch.rejected.slice(0, MAX_KEPT_ROWS - rejected.length));
        setProgress({ ...batch, rejected });
        if (batch.state === 'failed') throw new Error(batch.error);
        if (batch.state === 'done') return;
      }
      throw new Error('The connection ended early. Import the file again: nothing is stored twice.');
    },
    onSettled: () => void refresh(),
  });
  return { task, progress, stop };
}
