import { NativeSelect } from '@mantine/core';
import { useDidUpdate, useLocalStorage } from '@mantine/hooks';
import { Component, useRef, type ReactNode } from 'react';
import { NavLink, useLocation } from 'react-router';
import { api, client, refresh } from './data/api.js';
import { count, showTimesIn } from './format.js';
import { signOut } from './session/key.js';
import { useMe } from './session/me.js';
import { TaskButton } from './ui/action.js';
import { Brand } from './ui/brand.js';
import { Notice } from './ui/status.js';

/** Says whether the figures are current, and fetches them again as soon as the workers have caught up. */
function Backlog() {
  const { data, isError } = api.useQuery(
    'get',
    '/v1/status',
    {},
    { refetchInterval: ({ state }) => (state.data?.pendingDevices ? 2000 : 10_000) },
  );
  const pending = data?.pendingDevices ?? 0;
  const wasBusy = useRef(false);
  useDidUpdate(() => {
    if (wasBusy.current && pending === 0) void refresh();
    wasBusy.current = pending > 0;
  }, [pending]);
  const text = pending ? `Refitting ${count(pending, 'device')}` : 'Fits are up to date';
  return (
    <div className="muted" role="status" aria-live="off">
      {isError ? 'No contact with the service' : data && text}
    </div>
  );
}

/** Keeps the navigation alive when a page cannot be drawn. */
class PageBoundary extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError = (error: Error) => ({ error });

  override render() {
    const { error } = this.state;
    return error ? (
      <Notice tone="bad">This page could not be drawn: {error.message}</Notice>
    ) : (
      this.props.children
    );
  }
}

export function Shell({ menu, children }: { menu: { path: string; label: string }[]; children: ReactNode }) {
  const { tenant, role, person } = useMe();
  const [prefersUtc, setPrefersUtc] = useLocalStorage({
    key: 'trimtab.utc',
    defaultValue: false,
    getInitialValueInEffect: false,
  });
  const zones = [...new Set([tenant.zone ?? 'UTC', 'UTC'])];
  const zone = prefersUtc ? 'UTC' : zones[0]!;
  showTimesIn(zone);
  async function leave() {
    if (person) await client.POST('/v1/sign-out');
    signOut();
  }
  const { pathname } = useLocation();
  const main = useRef<HTMLElement>(null);
  // Navigation acts like a page load: scroll to the top, and move keyboard focus to the new content.
  useDidUpdate(() => {
    scrollTo(0, 0);
    main.current!.focus({ preventScroll: true });
  }, [pathname]);

  return (
    <div className="shell">
      <header className="sidebar">
        <div>
          <a className="skip-link" href="#content">
            Skip to the content
          </a>
          <Brand />
          <nav aria-label="Pages">
            {menu.map(({ path, label }) => (
              <NavLink key={path} to={path}>
                {label}
              </NavLink>
            ))}
          </nav>
          <div className="account">
            <Backlog />
            {zones.length > 1 && (
              <NativeSelect
                aria-label="Zone of times"
                data={zones}
                value={zone}
                onChange={({ target }) => setPrefersUtc(target.value === 'UTC')}
              />
            )}
            <div>
              <strong>{tenant.name}</strong>{' '}
              <span className="muted">{person ? `${person.name}, ${role}` : role}</span>
            </div>
            <TaskButton compact label="Sign out" run={leave} />
          </div>
        </div>
      </header>
      <main id="content" ref={main} tabIndex={-1}>
        <PageBoundary key={`${pathname} ${zone}`}>{children}</PageBoundary>
      </main>
    </div>
  );
}
