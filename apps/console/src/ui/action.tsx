import { Button, Modal } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { useEffect, useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { queryClient, refresh } from '../data/api.js';
import { saveFile } from '../data/download.js';
import { useIsAdmin } from '../session/me.js';
import { Failure } from './loaded.js';

interface ActionProps {
  label: string;
  run: () => Promise<unknown>;
  /** A confirmation dialog, for actions that are hard to undo. */
  confirm?: { question: string; consequence: ReactNode };
  tone?: 'primary' | 'danger';
  /** For a table's row. */
  compact?: boolean;
}

function focusContentIfLost(): void {
  if (document.activeElement === document.body)
    document.querySelector('main')?.focus({ preventScroll: true });
}

function TaskButton({ label, run, confirm, tone, compact }: ActionProps) {
  const [asking, setAsking] = useState(false);
  const task = useMutation({ mutationFn: run, onSuccess: () => setAsking(false) });
  // If the button unmounts together with its dialog, keyboard focus would fall to the end of the page.
  useEffect(() => (asking ? focusContentIfLost : undefined), [asking]);
  const close = () => {
    setAsking(false);
    task.reset();
  };
  return (
    <>
      <Button
        variant={tone === 'primary' ? 'filled' : 'default'}
        size={compact ? 'compact-xs' : 'xs'}
        loading={task.isPending && !asking}
        onClick={() => (confirm ? setAsking(true) : task.mutate())}
      >
        {label}
      </Button>
      <Modal
        opened={asking || task.isError}
        onClose={close}
        title={confirm?.question ?? `${label}: not done`}
      >
        <div className="stack">
          {confirm && <p>{confirm.consequence}</p>}
          <Failure error={task.error} />
          {confirm && (
            <div className="row">
              <Button
                variant="filled"
                color={tone === 'danger' ? 'red' : undefined}
                loading={task.isPending}
                onClick={() => task.mutate()}
              >
                {label}
              </Button>
              <Button data-autofocus onClick={close}>
                Cancel
              </Button>
            </div>
          )}
        </div>
      </Modal>
    </>
  );
}

/** A button that changes something. Only an admin sees it. */
export function Action({ run, ...props }: ActionProps) {
  return useIsAdmin() ? <TaskButton {...props} run={() => run().then(refresh)} /> : null;
}

/** Deletes what the page is about, and leaves for the list that it was in. */
export function DeleteAndLeave({
  list,
  run,
  confirm,
}: Pick<ActionProps, 'run' | 'confirm'> & { list: string }) {
  const navigate = useNavigate();
  async function deleteAndLeave() {
    await run();
    // Neither refresh nor keep cached lists: both would request the deleted object.
    queryClient.removeQueries({ type: 'inactive' });
    await navigate(list, { replace: true });
  }
  return useIsAdmin() && <TaskButton label="Delete" tone="danger" confirm={confirm} run={deleteAndLeave} />;
}

interface DownloadProps {
  label: string;
  fileName: string;
  fetchFile: () => Promise<{ data?: Blob }>;
}

/** A plain link would not carry the key. */
export function Download({ label, fileName, fetchFile }: DownloadProps) {
  return (
    <TaskButton label={label} run={async () => saveFile(fileName, (await fetchFile()).data ?? new Blob())} />
  );
}
