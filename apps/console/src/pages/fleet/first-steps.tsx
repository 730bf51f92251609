import { Link } from 'react-router';
import { useProfiles } from '../../data/api.js';
import { useIsAdmin } from '../../session/me.js';
import { Panel } from '../../ui/page.js';
import { Tag } from '../../ui/status.js';

const EXAMPLE = `curl ${location.origin}/v1/telemetry \\
  -H "Authorization: Bearer $KEY" -H "Content-Type: application/json" \\
  -d '{"samples":[{"device":"M-0001","at":"2026-03-01T05:00:00Z","tempC":4.0,"offsetMs":412}]}'`;

/** What a tenant with no data sees in place of its fleet. */
export function FirstSteps({ hasDevices }: { hasDevices: boolean }) {
  const hasProfile = !!useProfiles().data?.length;
  const done = <Tag tone="good">Done</Tag>;
  if (!useIsAdmin()) {
    return (
      <Panel title="No data yet">
        <p>The fleet appears here once an admin has registered devices and they have reported.</p>
      </Panel>
    );
  }
  return (
    <Panel title="How to begin" note="No device has reported yet.">
      <ol className="steps">
        <li>
          <Link to="/profiles?new=1">Make a profile</Link> for each hardware design. A name is enough: if you
          do not know the clock chip, leave it as “No trim”. {hasProfile && done}
        </li>
        <li>
          <Link to="/import">Import a file</Link> of devices, or of samples: their devices are registered as
          they appear. {hasDevices && done}
        </li>
        <li>
          <Link to="/networks?new=1">Connect a LoRaWAN server or an MQTT broker</Link>, or{' '}
          <Link to="/access">make a key</Link> for a gateway of your own. The gateway posts a temperature
          every hour or so and a clock offset once a day, and delivers the updates.
          <pre>{EXAMPLE}</pre>
        </li>
      </ol>
      <p className="muted">
        Every route is in the <a href="/docs">API reference</a>. To look around a simulated fleet first, run{' '}
        <code>npm run demo</code>.
      </p>
    </Panel>
  );
}
