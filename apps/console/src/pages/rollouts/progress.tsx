import type { Schemas } from '#client';
import { Progress } from '@mantine/core';
import { api } from '../../data/api.js';
import { count, number, share } from '../../format.js';
import { Facts, Figure, Figures } from '../../ui/facts.js';
import { Loaded } from '../../ui/loaded.js';
import { Panel } from '../../ui/page.js';

type Rollout = Schemas['Rollout'];
type Counts = Schemas['RolloutProgress'];

/** The counts read every update of the rollout. */
const REFRESH_MS = 60_000;

const unlessNone = (devices: number) => devices > 0 && count(devices, 'device');

function Waiting({ open, waiting }: Pick<Counts, 'open'> & Pick<Rollout, 'waiting'>) {
  const facts = {
    'Waiting for a later wave': unlessNone(waiting),
    'Awaiting approval': unlessNone(open.awaitingApproval),
    'Withheld while the rollout is not running': unlessNone(open.withheld),
    'Waiting for a gateway to pull the update': unlessNone(open.offered),
    'Pulled by a gateway, with no answer yet': unlessNone(open.withGateway),
  };
  return (
    Object.values(facts).some(Boolean) && (
      <Panel title="Updates that have not arrived">
        <Facts facts={facts} />
      </Panel>
    )
  );
}

function RollBack({ rollBack: { restored, restoring, failed, held } }: Pick<Counts, 'rollBack'>) {
  const devices = restored + restoring + failed;
  return (
    <Panel
      title="Roll-back"
      note={
        devices > 0
          ? `Taken back: ${number(restored)} of ${count(devices, 'device')}`
          : 'No device has had to be taken back so far.'
      }
    >
      {devices > 0 && <Progress aria-label="Progress of the roll-back" value={(100 * restored) / devices} />}
      <Facts
        facts={{
          'Waiting for the update that takes them back': unlessNone(restoring),
          'That update failed': unlessNone(failed),
          'Held, and so left as they are': unlessNone(held),
        }}
      />
    </Panel>
  );
}

export function RolloutProgress({ rollout }: { rollout: Rollout }) {
  const params = { path: { profile: rollout.profile } };
  const progress = api.useQuery(
    'get',
    '/v1/rollouts/{profile}/progress',
    { params },
    { refetchInterval: REFRESH_MS },
  );
  return (
    <Loaded query={progress}>
      {({ planned, delivered, verified, open, rollBack }) => (
        <>
          {rollout.state === 'rolled-back' && <RollBack rollBack={rollBack} />}
          <Figures>
            <Figure label="Planned" value={number(planned)}>
              of {count(rollout.devices, 'device')} have an update made for them
            </Figure>
            <Figure label="Delivered" value={number(delivered)}>
              {planned > 0
                ? `${share(delivered, planned)} of those have applied one`
                : 'applied by the device'}
            </Figure>
            <Figure label="Verified" value={number(verified)}>
              {delivered > 0
                ? `${share(verified, delivered)} of those are measured to work`
                : 'measured to work'}
            </Figure>
            <Figure label="Ineffective" value={number(rollout.ineffective)}>
              the clock did not follow
            </Figure>
            <Figure label="Undelivered" value={number(rollout.undelivered)}>
              failed or timed out
            </Figure>
          </Figures>
          <Waiting open={open} waiting={rollout.waiting} />
        </>
      )}
    </Loaded>
  );
}
