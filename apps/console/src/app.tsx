import { Link, Route, Routes } from 'react-router';
import { AccessPage } from './pages/access/access-page.js';
import { AlertsPage } from './pages/alerts/alerts-page.js';
import { AuditPage } from './pages/audit/audit-page.js';
import { DevicePage } from './pages/device/device-page.js';
import { DevicesPage } from './pages/devices/devices-page.js';
import { FleetPage } from './pages/fleet/fleet-page.js';
import { ImportPage } from './pages/import/import-page.js';
import { IntegrationPage } from './pages/networks/integration-page.js';
import { NetworksPage } from './pages/networks/networks-page.js';
import { ProfilePage } from './pages/profiles/profile-page.js';
import { ProfilesPage } from './pages/profiles/profiles-page.js';
import { IssuedListPage } from './pages/report/issued-list.js';
import { IssuedPage } from './pages/report/issued-page.js';
import { ReportPage } from './pages/report/report-page.js';
import { RolloutPage } from './pages/rollouts/rollout-page.js';
import { RolloutsPage } from './pages/rollouts/rollouts-page.js';
import { SyncPlanPage } from './pages/sync-plan/sync-plan-page.js';
import { TeamPage } from './pages/team/team-page.js';
import { WorkbenchPage } from './pages/workbench/workbench-page.js';
import { useIsAdmin } from './session/me.js';
import { Shell } from './shell.js';
import { Page } from './ui/page.js';

/** Pages with a label appear in the menu. */
const PAGES = [
  { path: '/', label: 'Fleet', Component: FleetPage },
  { path: '/devices', label: 'Devices', Component: DevicesPage },
  { path: '/devices/:id', Component: DevicePage },
  { path: '/rollouts', label: 'Rollouts', Component: RolloutsPage },
  { path: '/rollouts/:profile', Component: RolloutPage },
  { path: '/alerts', label: 'Alerts', Component: AlertsPage },
  { path: '/sync-plan', label: 'Sync plan', Component: SyncPlanPage },
  { path: '/report', label: 'Report', Component: ReportPage },
  { path: '/report/issued', Component: IssuedListPage },
  { path: '/report/issued/:id', Component: IssuedPage },
  { path: '/profiles', label: 'Profiles', Component: ProfilesPage },
  { path: '/profiles/:name', Component: ProfilePage },
  { path: '/networks', label: 'Networks', Component: NetworksPage },
  { path: '/networks/:id', Component: IntegrationPage },
  { path: '/import', label: 'Import', Component: ImportPage, adminOnly: true },
  { path: '/workbench', label: 'Workbench', Component: WorkbenchPage },
  { path: '/workbench/:tool', Component: WorkbenchPage },
  { path: '/audit', label: 'Audit log', Component: AuditPage },
  { path: '/team', label: 'Team', Component: TeamPage, adminOnly: true },
  { path: '/access', label: 'Keys and webhooks', Component: AccessPage, adminOnly: true },
];

function NoSuchPage() {
  return (
    <Page title="No such page">
      <p>
        There is nothing at this address for your role. Go to <Link to="/">the fleet</Link>.
      </p>
    </Page>
  );
}

export function App() {
  const isAdmin = useIsAdmin();
  const pages = PAGES.filter(({ adminOnly }) => isAdmin || !adminOnly);
  return (
    <Shell menu={pages.flatMap(({ path, label }) => (label ? { path, label } : []))}>
      <Routes>
        {pages.map(({ path, Component }) => (
          <Route key={path} path={path} element={<Component />} />
        ))}
        <Route path="*" element={<NoSuchPage />} />
      </Routes>
    </Shell>
  );
}
