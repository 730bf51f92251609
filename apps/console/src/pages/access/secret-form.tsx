import { Button, Modal } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { refresh } from '../../data/api.js';
import { Failure } from '../../ui/loaded.js';
import { Notice } from '../../ui/status.js';

interface SecretFormProps {
  /** The label of the button, and the title of the dialog. */
  label: string;
  /** Creates the key or webhook from the form's fields, and returns its secret, if it is to be shown. An empty field is undefined. */
  create: (field: (name: string) => string | undefined) => Promise<string | undefined>;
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

/** A form in a dialog, for something that comes with a secret. */
export function SecretForm({ label, create, compact, submitLabel = 'Create', children }: SecretFormProps) {
  const [opened, setOpened] = useState(false);
  const creation = useMutation({
    mutationFn: (form: FormData) => create((name) => (form.get(name) as string | null)?.trim() || undefined),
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
        variant={compact ? 'default' : 'filled'}
        size={compact ? 'compact-xs' : 'xs'}
        onClick={() => setOpened(true)}
      >
        {label}
      </Button>
      <Modal
        opened={opened}
        onClose={close}
        onExitTransitionEnd={creation.reset}
        title={label}
        closeOnClickOutside={false}
      >
        {creation.data ? (
          <Secret secret={creation.data} onDone={close} />
        ) : (
          <form
            className="stack"
            onSubmit={(event) => {
              event.preventDefault();
              creation.mutate(new FormData(event.currentTarget));
            }}
          >
            {children}
            <Failure error={creation.error} />
            <Button type="submit" variant="filled" loading={creation.isPending}>
              {submitLabel}
            </Button>
          </form>
        )}
      </Modal>
    </>
  );
}
