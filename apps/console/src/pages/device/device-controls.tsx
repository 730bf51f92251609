import type { Schemas } from '#client';
import { api, client } from '../../data/api.js';
import { count, hex } from '../../format.js';
import { Action, DeleteAndLeave, Download } from '../../ui/action.js';
import { Loaded } from '../../ui/loaded.js';
import { Notice } from '../../ui/status.js';
import { EditDevice } from '../devices/device-form.js';
import { ApproveUpdate } from '../updates/columns.js';

type Device = Schemas['DeviceDetail'];

const HOLDS: Record<NonNullable<Device['hold']>, string> = {
  pinned: 'It has been pinned.',
  'rolled-back': 'An admin rolled it back.',
  ineffective: 'Its last trim did not work, and was undone.',
  undeliverable: 'Its last update could not be delivered.',
};

const OBSTACLES: Record<NonNullable<Schemas['Preview']['obstacle']>, string> = {
  held: 'the device is held',
  'rollout-halted': "its profile's rollout is not running",
  silent: 'the device is silent',
  'back-off': 'deliveries have failed lately',
  spacing: 'the last update is too recent',
  staging: 'its wave has not come yet',
};

export const WIDER_WINDOW =
  "The cell will be charged over a wider range of temperatures. If the profile's parts and tolerances are right, charging still stops inside the cell's limits.";

function rollBackOf({ inForce, dueUpdate }: Device): string {
  const { version } = dueUpdate?.inDoubt ? dueUpdate : inForce!;
  const target =
    version === 1
      ? 'That is its first update, so the device goes back to the state in which it left the factory or was found.'
      : 'The device goes back to its last earlier update that did not fail, or to its factory state if it has none.';
  return `Version ${version} is undone. ${target} It then gets no new update until an admin releases it.`;
}

export function DeviceControls({ device }: { device: Device }) {
  const { id, hold, inForce, dueUpdate } = device;
  const run = (action: 'pin' | 'release' | 'rollback') => () =>
    client.POST(`/v1/devices/{id}/${action}`, { params: { path: { id } } });
  const canRollBack = (inForce || dueUpdate?.inDoubt) && hold !== 'rolled-back' && hold !== 'ineffective';
  return (
    <>
      <EditDevice device={device} />
      {hold ? (
        <Action key="release" label="Release" tone="primary" run={run('release')} />
      ) : (
        <Action
          key="pin"
          forOperators
          label="Pin"
          confirm={{
            question: `Pin ${id}?`,
            consequence: 'It keeps the trim that it has, and gets no new update until an admin releases it.',
          }}
          run={run('pin')}
        />
      )}
      {canRollBack && (
        <Action
          label="Roll back"
          tone="danger"
          confirm={{
            question: `Roll back ${id}?`,
            consequence: rollBackOf(device),
          }}
          run={run('rollback')}
        />
      )}
      {(inForce || dueUpdate) && (
        <Download
          label="C header"
          fileName="trimtab_tables.h"
          fetchFile={() =>
            client.GET('/v1/devices/{id}/tables.h', { params: { path: { id } }, parseAs: 'blob' })
          }
        />
      )}
      <Download
        label="Export samples"
        fileName={`${id} samples.csv`}
        fetchFile={() =>
          client.GET('/v1/exports/samples', { params: { query: { device: id } }, parseAs: 'blob' })
        }
      />
      <DeleteAndLeave
        list="/devices"
        confirm={{
          question: `Delete ${id}?`,
          async consequence() {
            const params = { path: { id }, query: { dryRun: 'true' as const } };
            const { deleted } = (await client.DELETE('/v1/devices/{id}/samples', { params })).data!;
            return `Its ${count(deleted, 'sample')}, its updates and its alerts are deleted for good. The device itself keeps the trim that it has.`;
          },
        }}
        run={() => client.DELETE('/v1/devices/{id}', { params: { path: { id } } })}
      />
    </>
  );
}

/** Notices of a device's hold, and of anything that awaits an admin's approval. */
export function DeviceNotices({
  device: { id, hold, dueUpdate, chargerAwaitingApproval },
}: {
  device: Device;
}) {
  return (
    <>
      {hold && (
        <Notice tone="warn">Held. {HOLDS[hold]} It gets no new update until an admin releases it.</Notice>
      )}
      {dueUpdate?.state === 'awaiting-approval' && (
        <Notice tone="warn" action={<ApproveUpdate update={dueUpdate} />}>
          Version {dueUpdate.version} awaits approval. {dueUpdate.reason}
        </Notice>
      )}
      {chargerAwaitingApproval && (
        <Notice
          tone="warn"
          action={
            <Action
              label="Approve the wider window"
              confirm={{ question: `Widen the charging window of ${id}?`, consequence: WIDER_WINDOW }}
              run={() => client.POST('/v1/devices/{id}/charger/approve', { params: { path: { id } } })}
            />
          }
        >
          A setting that widens the charging window awaits approval:{' '}
          {chargerAwaitingApproval.writes
            .map(({ register, value }) => `${register} = ${hex(value)}`)
            .join(', ')}
          .
        </Notice>
      )}
    </>
  );
}

function outlook({ worthSending, obstacle, update, reason }: Schemas['Preview']): string {
  if (!update) return reason;
  if (!worthSending && update.rtc.part === 'none')
    return "Nothing new would be sent now: it has no trim, and no shift is called for within its profile's largest shift.";
  if (!worthSending)
    return 'Nothing new would be sent now: the best update improves too little on what is in force or due.';
  return `A new update is worth sending${obstacle ? `, but ${OBSTACLES[obstacle]}` : ''}. ${reason}`;
}

/** What would be sent now, and why. */
export function Outlook({ id }: { id: string }) {
  const preview = api.useQuery('get', '/v1/devices/{id}/preview', { params: { path: { id } } });
  return <Loaded query={preview}>{(data) => <p>{outlook(data)}</p>}</Loaded>;
}
