import type { Schemas } from '#client';
import { Button } from '@mantine/core';
import { Link } from 'react-router';
import { api, client } from '../../data/api.js';
import { useNameInPath, useView } from '../../data/view.js';
import { isValues, labelOf } from '../../forms/schema.js';
import { celsius, count, number, ppm } from '../../format.js';
import { Chart, TEMPERATURE_AXIS } from '../../plots/chart.js';
import { CRYSTAL_AXIS, crystalBand, crystalLine, crystalText, pointAt } from '../../plots/crystal.js';
import { readout, tempOf } from '../../plots/marks.js';
import { LOOKS } from '../../plots/series.js';
import { useIsAdmin } from '../../session/me.js';
import { Action, DeleteAndLeave, Download } from '../../ui/action.js';
import { Facts } from '../../ui/facts.js';
import { address, pathOf } from '../../ui/links.js';
import { Loaded } from '../../ui/loaded.js';
import { Page, Panel } from '../../ui/page.js';
import { Notice } from '../../ui/status.js';
import { WIDER_WINDOW } from '../device/device-controls.js';
import { SensorPanel } from '../device/peripherals.js';
import { ProfileForm, SECTIONS } from './profile-form.js';

const TITLES: Record<string, string> = { ...SECTIONS, policy: 'Policy' };

/** Nested settings as one list of labelled values. */
function factsOf(settings: object, prefix = ''): [string, string][] {
  return Object.entries(settings).flatMap(([name, value]: [string, unknown]): [string, string][] => {
    const label = prefix + labelOf(name);
    if (isValues(value)) return factsOf(value, `${label} · `);
    if (Array.isArray(value)) return [[label, count(value.length, 'item')]];
    return [[label, typeof value === 'boolean' ? (value ? 'Yes' : 'No') : String(value)]];
  });
}

function FleetCurve({ learned: { rtc, devices, learnedFrom } }: { learned: Schemas['ProfileCalibration'] }) {
  return (
    <Panel
      title="The fleet's crystal"
      note={`Learned from ${number(learnedFrom)} of ${count(devices, 'device')}`}
    >
      <Chart
        label="The fleet's mean crystal error against temperature, with its spread and the data sheet's curve"
        height={300}
        x={TEMPERATURE_AXIS}
        y={CRYSTAL_AXIS}
        legend={[
          ['Fleet mean', LOOKS.main],
          ['Spread, ±2σ', LOOKS.mainBand],
          ['Data sheet', LOOKS.reference],
        ]}
        marks={[
          crystalBand(rtc.curve, LOOKS.mainBand),
          crystalLine(rtc.dataSheet, LOOKS.reference),
          crystalLine(rtc.curve, LOOKS.main),
          readout(rtc.curve, tempOf, 'errorPpm', (point) => [
            celsius(point.tempC, 0),
            `Fleet: ${crystalText(point)}`,
            `Data sheet: ${ppm(pointAt(rtc.dataSheet, point.tempC)?.errorPpm)}`,
          ]),
        ]}
      />
    </Panel>
  );
}

function Overview({ profile }: { profile: Schemas['Profile'] }) {
  const { name, warnings, ...sections } = profile;
  const isAdmin = useIsAdmin();
  const params = { path: { name } };
  const learned = api.useQuery('get', '/v1/profiles/{name}/calibration', { params });
  return (
    <>
      {warnings.map((warning) => (
        <Notice key={warning} tone="warn">
          {warning}
        </Notice>
      ))}
      <div className="row">
        {isAdmin && (
          <Button component={Link} to="?edit=1" variant="filled">
            Edit
          </Button>
        )}
        <Button component={Link} to={address('/devices', { profile: name })}>
          Its devices
        </Button>
        <Button component={Link} to={pathOf('rollouts', name)}>
          Its rollout
        </Button>
        <Download
          label="Export calibrations"
          fileName={`${name} calibrations.csv`}
          fetchFile={() =>
            client.GET('/v1/exports/calibrations', { params: { query: { profile: name } }, parseAs: 'blob' })
          }
        />
        <Download
          label="C header"
          fileName="trimtab_tables.h"
          fetchFile={() => client.GET('/v1/profiles/{name}/tables.h', { params, parseAs: 'blob' })}
        />
        {profile.charger && (
          <Action
            label="Approve wider charging windows"
            confirm={{
              question: 'Approve every wider charging window that waits?',
              async consequence() {
                const trial = { params: { ...params, query: { dryRun: true } } };
                const { approved } = (await client.POST('/v1/profiles/{name}/charger/approve', trial)).data!;
                return `This concerns ${count(approved, 'device')}. ${WIDER_WINDOW}`;
              },
            }}
            run={() => client.POST('/v1/profiles/{name}/charger/approve', { params })}
          />
        )}
        {learned.data?.devices === 0 && (
          <DeleteAndLeave
            list="/profiles"
            confirm={{
              question: `Delete ${name}?`,
              consequence: 'It has no devices. Its settings are lost.',
            }}
            run={() => client.DELETE('/v1/profiles/{name}', { params })}
          />
        )}
      </div>
      <Loaded query={learned}>
        {(data) => (
          <div className="columns">
            <FleetCurve learned={data} />
            {data.sensor && <SensorPanel sensor={data.sensor} />}
          </div>
        )}
      </Loaded>
      <div className="columns">
        {Object.entries(sections).map(([section, settings]) => (
          <Panel key={section} title={TITLES[section] ?? labelOf(section)}>
            <Facts facts={Object.fromEntries(factsOf(settings))} />
          </Panel>
        ))}
      </div>
    </>
  );
}

export function ProfilePage() {
  const name = useNameInPath();
  const view = useView();
  const isEditing = useIsAdmin() && !!view.get('edit');
  const profile = api.useQuery('get', '/v1/profiles/{name}', { params: { path: { name } } });
  const leave = () => view.set({ edit: undefined });
  return (
    <Page title={`Profile ${name}`}>
      <Loaded query={profile}>
        {(data) =>
          isEditing ? (
            <ProfileForm profile={data} onSaved={leave} onCancel={leave} />
          ) : (
            <Overview profile={data} />
          )
        }
      </Loaded>
    </Page>
  );
}
