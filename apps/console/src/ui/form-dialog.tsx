import { Button, Modal } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { refresh } from '../data/api.js';
import { Failure } from './loaded.js';
import { Notice } from './status.js';

/** Reads a field of the form. An empty field is undefined. */
export type FieldReader = (name: string) => string | undefined;

interface FormDialogProps {
  /** The label of the button, and the title of the dialog unless it has its own. */
  label: string;
  title?: string;
  primary?: boolean;
  /** Acts on the form. If that makes a secret which is to be shown, it gives the secret. */
  submit: (field: FieldReader, form: FormData) => Promise<string | void>;
  /** For a table's row. */
  compact?: boolean;
  submitLabel?: string;
  children: ReactNode;
}

function Secret({ secret, onDone }: { secret: string; onDone: () => void }) {
  const copy = useMutation({ mutationFn: () => navigator.clipboard.writeText(secret) });
  return (
    <div className="stack">
      <Notice tone="warn">Keep this secret now: it is shown only this once.</Notice>
      <pre>{secret}</pre>
      <div className="row">
        {/* Browsers offer the clipboard over HTTPS and on localhost only. */}
        {isSecureContext && (
          <Button onClick={() => copy.mutate()}>{copy.isSuccess ? 'Copied' : 'Copy'}</Button>
        )}
        <Button variant="filled" autoFocus onClick={onDone}>
          Done
        </Button>
      </div>
      <Failure error={copy.error} />
    </div>
  );
}

/** A button that opens a form. */
export function FormDialog({
  label,
  title = label,
  primary,
  submit,
  compact,
  submitLabel = 'Create',
  children,
}: FormDialogProps) {
  const [opened, setOpened] = useState(false);
  const task = useMutation({
    mutationFn: (form: FormData) =>
      submit((name) => (form.get(name) as string | null)?.trim() || undefined, form),
    onSuccess(secret) {
      if (!secret) setOpened(false);
      return refresh();
    },
    gcTime: 0,
  });
  const close = () => setOpened(false);
  return (
    <>
      <Button
        variant={primary ? 'filled' : 'default'}
        size={compact ? 'compact-xs' : 'xs'}
        onClick={() => setOpened(true)}
      >
        {label}
      </Button>
      <Modal
        opened={opened}
        onClose={close}
        onExitTransitionEnd={task.reset}
        title={title}
        closeOnClickOutside={false}
      >
        {task.data ? (
          <Secret secret={task.data} onDone={close} />
        ) : (
          <form
            className="stack"
            onSubmit={(event) => {
              event.preventDefault();
              task.mutate(new FormData(event.currentTarget));
            }}
          >
            {children}
            <Failure error={task.error} />
            <Button type="submit" variant="filled" loading={task.isPending}>
              {submitLabel}
            </Button>
          </form>
        )}
      </Modal>
    </>
  );
}
