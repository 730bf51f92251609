import type { Schemas } from '#client';
import { client } from '../../data/api.js';
import { sentence, time, words } from '../../format.js';
import { Action } from '../../ui/action.js';
import type { Column } from '../../ui/data-table.js';
import { NameLink } from '../../ui/links.js';
import { Status } from '../../ui/status.js';

type Alert = Schemas['Alert'];

function Controls({ alert: { id, status, type } }: { alert: Alert }) {
  const params = { path: { id } };
  const confirmStep = {
    question: 'Did the clock really move?',
    consequence: 'Clearing this alert says that it did, and allows a shift that moves the clock back.',
  };
  return (
    <div className="row unbroken">
      {status === 'open' && (
        <Action
          compact
          label="Acknowledge"
          run={() => client.POST('/v1/alerts/{id}/acknowledge', { params })}
        />
      )}
      {/* A `trim-ineffective` alert clears only when its device is released. */}
      {status !== 'cleared' && type !== 'trim-ineffective' && (
        <Action
          compact
          label="Clear"
          confirm={type === 'reference-step' ? confirmStep : undefined}
          run={() => client.POST('/v1/alerts/{id}/clear', { params })}
        />
      )}
    </div>
  );
}

export const ALERT_COLUMNS = {
  status: { title: 'Status', cell: ({ status }) => <Status state={status} /> },
  type: { title: 'Alert', cell: ({ type }) => words(type) },
  subject: {
    title: 'Device or profile',
    cell: ({ device, profile }) =>
      device === null ? (
        <NameLink page="rollouts" name={profile} />
      ) : (
        <NameLink page="devices" name={device} />
      ),
  },
  message: { title: 'What was found', kind: 'prose', cell: ({ message }) => sentence(message) },
  opened: { title: 'Opened', cell: ({ openedAt }) => time(openedAt) },
  controls: { title: 'Actions', cell: (alert) => <Controls alert={alert} /> },
} satisfies Record<string, Column<Alert>>;
