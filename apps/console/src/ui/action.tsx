import { Button, Modal } from '@mantine/core';
import { useMutation, useQuery } from '@tanstack/react-query';
import { useEffect, useId, useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { ONCE, queryClient, refresh } from '../data/api.js';
import { saveFile } from '../data/download.js';
import { useIsAdmin, useMayOperate } from '../session/me.js';
import { Failure, Loaded } from './loaded.js';

interface Confirmation {
  question: string;
  /** A function asks the service for the counts. Nothing can be confirmed until they are shown. */
  consequence: ReactNode | (() => Promise<ReactNode>);
}

interface ActionProps {
  label: string;
  run: () => Promise<unknown>;
  /** For actions that are hard to undo. */
  confirm?: Confirmation;
  tone?: 'primary' | 'danger';
  /** For a table's row. */
  compact?: boolean;
}

function focusContentIfLost(): void {
  if (document.activeElement === document.body)
    document.querySelector('main')?.focus({ preventScroll: true });
}

interface ConfirmProps extends Pick<ActionProps, 'label' | 'tone'>, Pick<Confirmation, 'consequence'> {
  task: { isPending: boolean; error: unknown };
  onConfirm: () => void;
  onCancel: () => void;
}

/** The body of a dialog that says what an action will do. */
export function Confirm({ label, tone, consequence, task, onConfirm, onCancel }: ConfirmProps) {
  const isAsked = typeof consequence === 'function';
  const counted = useQuery({
    queryKey: ['consequence', useId()],
    queryFn: async () => (isAsked ? consequence() : null),
    gcTime: 0,
    ...ONCE,
  });
  return (
    <div className="stack">
      {isAsked ? <Loaded query={counted}>{(text) => <div>{text}</div>}</Loaded> : <div>{consequence}</div>}
      <Failure error={task.error} />
      <div className="row">
        <Button
          variant="filled"
          color={tone === 'danger' ? 'red' : undefined}
          disabled={isAsked && !counted.isSuccess}
          loading={task.isPending}
          onClick={onConfirm}
        >
          {label}
        </Button>
        <Button data-autofocus onClick={onCancel}>
          Cancel
        </Button>
      </div>
    </div>
  );
}

export function TaskButton({ label, run, confirm, tone, compact }: ActionProps) {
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
        {confirm ? (
          <Confirm
            {...{ label, tone, task }}
            consequence={confirm.consequence}
            onConfirm={() => task.mutate()}
            onCancel={close}
          />
        ) : (
          <Failure error={task.error} />
        )}
      </Modal>
    </>
  );
}

/** A button that changes something. An admin sees it, and an operator too if it is `forOperators`. */
export function Action({ run, forOperators, ...props }: ActionProps & { forOperators?: boolean }) {
  const [isAdmin, mayOperate] = [useIsAdmin(), useMayOperate()];
  if (!(forOperators ? mayOperate : isAdmin)) return null;
  return <TaskButton {...props} run={() => run().then(refresh)} />;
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
