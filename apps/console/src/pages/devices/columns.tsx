import type { Schemas } from '#client';
import { Link } from 'react-router';
import { useProfiles } from '../../data/api.js';
import { ageMs, DAY_MS, offset, rate, time, words } from '../../format.js';
import type { Column } from '../../ui/data-table.js';
import { address, NameLink } from '../../ui/links.js';
import { Status, Tag } from '../../ui/status.js';

type Device = Schemas['Device'];

export const STANDINGS = { within: 'Within', outside: 'Outside', unknown: 'Unknown' };

/** A standing is that of the newest sample. It says nothing of today once that is older than the profile's `silentDays`. */
export function useIsStale({ profile, newestSampleAt }: Device): boolean | undefined {
  const silentDays = useProfiles().data?.find(({ name }) => name === profile)?.policy.silentDays;
  if (newestSampleAt === null) return false;
  return silentDays === undefined ? undefined : ageMs(newestSampleAt) > silentDays * DAY_MS;
}

export function Standing({ device }: { device: Device }) {
  const isStale = useIsStale(device);
  const { standing } = device;
  if (isStale === undefined) return <Tag>{words(standing)}</Tag>;
  if (!isStale || standing === 'unknown') return <Status state={standing} />;
  return <Tag tone={standing === 'outside' ? 'bad' : 'warn'}>Old data: was {standing}</Tag>;
}

export function Labels({ labels }: Pick<Device, 'labels'>) {
  return labels.map((label) => (
    <Link key={label} className="label" to={address('/devices', { label })}>
      {label}
    </Link>
  ));
}

function Identity({ device: { id, name, labels } }: { device: Device }) {
  return (
    <>
      <NameLink page="devices" name={id} />
      {(name !== null || labels.length > 0) && (
        <div className="muted name block">
          {name} <Labels labels={labels} />
        </div>
      )}
    </>
  );
}

function Flags({ device: { hold, alerts } }: { device: Device }) {
  return (
    <div className="row">
      {hold && <Tag tone="warn">Held: {words(hold).toLowerCase()}</Tag>}
      {alerts.map((type) => (
        <Tag key={type} tone="warn">
          {words(type)}
        </Tag>
      ))}
    </div>
  );
}

export const DEVICE_COLUMNS = {
  id: { title: 'Device', cell: (device) => <Identity device={device} /> },
  standing: { title: 'Tolerance', cell: (device) => <Standing device={device} /> },
  offset: { title: 'Offset', kind: 'number', cell: ({ clock }) => offset(clock?.offsetMs) },
  rate: { title: 'Rate', kind: 'number', cell: ({ clock }) => rate(clock?.rateSPerDay) },
  untrimmed: {
    title: 'Untrimmed rate',
    kind: 'number',
    cell: ({ clock }) => rate(clock?.untrimmedRateSPerDay),
  },
  profile: {
    title: 'Profile, group',
    cell: ({ profile, group }) => (
      <>
        <NameLink page="profiles" name={profile} />
        {group !== null && <div className="muted name block">{group}</div>}
      </>
    ),
  },
  newest: { title: 'Newest sample', cell: ({ newestSampleAt }) => time(newestSampleAt) },
  flags: { title: 'Holds and alerts', cell: (device) => <Flags device={device} /> },
} satisfies Record<string, Column<Device>>;
