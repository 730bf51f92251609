import type { Schemas } from '#client';
import { Button } from '@mantine/core';
import { useQueries } from '@tanstack/react-query';
import { Link, useNavigate } from 'react-router';
import { api, useProfiles } from '../../data/api.js';
import { useView } from '../../data/view.js';
import { celsius, NONE, ppm, span } from '../../format.js';
import { Chart, TEMPERATURE_AXIS } from '../../plots/chart.js';
import { CRYSTAL_AXIS, crystalLine, pointAt } from '../../plots/crystal.js';
import { readout, tempOf } from '../../plots/marks.js';
import { nthLook } from '../../plots/series.js';
import { useIsAdmin } from '../../session/me.js';
import { DataTable } from '../../ui/data-table.js';
import { NameLink, pathOf } from '../../ui/links.js';
import { Failure, Loaded } from '../../ui/loaded.js';
import { Page, Panel } from '../../ui/page.js';
import { ProfileForm } from './profile-form.js';

type Profile = Schemas['Profile'];

/** More lines than this cannot be told apart. */
const MAX_OVERLAID = 12;

function Overlay({ profiles }: { profiles: Profile[] }) {
  const names = profiles.slice(0, MAX_OVERLAID).map(({ name }) => name);
  const queries = useQueries({
    queries: names.map((name) =>
      api.queryOptions('get', '/v1/profiles/{name}/calibration', { params: { path: { name } } }),
    ),
  });
  const curves = queries.flatMap(({ data }, index) =>
    data ? { name: names[index]!, points: data.rtc.curve, look: nthLook(index) } : [],
  );
  const which = names.length < profiles.length ? `the first ${names.length} profiles` : 'each profile';
  return (
    <Panel title="Crystal curves" note={`The mean crystal of ${which}, as learned so far`}>
      <Failure error={queries.find(({ error }) => error)?.error} />
      <Chart
        label="Each profile's mean crystal error against temperature"
        height={340}
        x={TEMPERATURE_AXIS}
        y={CRYSTAL_AXIS}
        legend={curves.map(({ name, look }) => [name, look])}
        marks={[
          curves.map(({ points, look }) => crystalLine(points, look)),
          readout(curves[0]?.points ?? [], tempOf, 'errorPpm', ({ tempC }) => [
            celsius(tempC, 0),
            ...curves.map(({ name, points }) => `${name}: ${ppm(pointAt(points, tempC)?.errorPpm)}`),
          ]),
        ]}
      />
    </Panel>
  );
}

function ProfileTable({ profiles }: { profiles: Profile[] }) {
  return (
    <DataTable
      label="Profiles"
      rows={profiles}
      empty="There is no profile yet. Devices are registered under one."
      columns={[
        { title: 'Profile', cell: ({ name }) => <NameLink page="profiles" name={name} /> },
        { title: 'Clock', cell: ({ rtc }) => rtc.part },
        { title: 'Mode', cell: ({ rtc }) => rtc.mode },
        { title: 'Sensor', cell: ({ sensor }) => sensor?.part ?? NONE },
        { title: 'Charger', cell: ({ charger }) => charger?.part ?? NONE },
        {
          title: 'Largest shift',
          kind: 'number',
          cell: ({ rtc }) => (rtc.maxShiftMs ? span(rtc.maxShiftMs) : 'Never'),
        },
        { title: 'Offset limit', kind: 'number', cell: ({ policy }) => `${policy.maxOffsetS} s` },
        { title: 'Rate limit', kind: 'number', cell: ({ policy }) => `${policy.maxErrorSPerDay} s/day` },
        {
          title: 'Canaries',
          kind: 'number',
          cell: ({ policy }) => (policy.canaryPct ? `${policy.canaryPct}%` : 'Off'),
        },
        { title: 'Approval', cell: ({ policy }) => (policy.requireApproval ? 'Required' : 'Automatic') },
      ]}
    />
  );
}

export function ProfilesPage() {
  const profiles = useProfiles();
  const isAdmin = useIsAdmin();
  const navigate = useNavigate();
  if (useView().get('new') && isAdmin) {
    return (
      <Page
        title="New profile"
        note="Only the name is required. If you do not know the clock chip, leave it as “No trim”. An empty field takes its default."
      >
        <ProfileForm
          onSaved={(name) => void navigate(pathOf('profiles', name))}
          onCancel={() => void navigate('/profiles')}
        />
      </Page>
    );
  }
  return (
    <Page
      title="Profiles"
      note="A profile is one hardware design, and how its devices are to be treated."
      actions={
        isAdmin && (
          <Button component={Link} to="?new=1" variant="filled">
            New profile
          </Button>
        )
      }
    >
      <Panel>
        <Loaded query={profiles}>{(items) => <ProfileTable profiles={items} />}</Loaded>
      </Panel>
      {!!profiles.data?.length && <Overlay profiles={profiles.data} />}
    </Page>
  );
}
