// What is timed at each size of the fleet, as [what, path].
import { idOf } from '../speed/load.mjs';

const list = (query) => [`devices?${query}`, `/v1/devices?limit=50&${query}`];
const plain = (path) => [path, `/v1/${path}`];

export function requestsFor(devices) {
  const one = idOf(42);
  const lastTenth = idOf(devices - 1).slice(0, 1 - String(devices - 1).length);
  return {
    "The console's pages": [
      ...['status', 'reports/fleet', 'alerts/counts', 'profiles/meter', 'profiles/meter/calibration'].map(
        plain,
      ),
      ...['sort=id', 'sort=urgency', 'standing=outside&sort=urgency'].map(list),
      ...['', '/calibration', '/preview'].map((part) => plain(`devices/${one}${part}`)),
      ...['alerts', 'updates', 'audit'].flatMap((what) => [
        plain(`${what}?limit=50`),
        plain(`${what}?device=${one}`),
      ]),
    ],
    'Search by part of an id': [
      ...[
        ['a whole id', one],
        ['rare', '00987'],
        ['absent', 'no-such-meter'],
        ['absent, one character', 'z'],
        ['absent, two characters', '-9'],
        ['common, one character', '7'],
        ['common, two characters', '42'],
        ['one in 250', '777'],
        ['in every id', 'm-'],
        ["the start of the last tenth's ids", lastTenth],
      ].map(([what, term]) => [what, `/v1/devices?limit=50&search=${term}`]),
      ...['search=00987&sort=urgency', 'search=7&sort=urgency', 'search=z&sort=offset'].map(list),
    ],
    'Rare filters': [
      ...['held=true', 'standing=unknown', 'profile=pilot', 'group=gateway-0'].flatMap((filter) =>
        ['id', 'urgency', 'offset', 'rate'].map((sort) => list(`${filter}&sort=${sort}`)),
      ),
      ...['standing=within&sort=offset', 'group=gateway-0&standing=within', 'search=m&held=true'].map(list),
      ...[
        'alerts?type=rollout-stopped',
        'alerts?status=acknowledged',
        'updates?state=rejected',
        'updates?profile=pilot',
        'audit?action=profile.created',
        'audit?profile=pilot',
        'audit?actor=root',
      ].map(plain),
    ],
    'Daily work': [
      ...['count=true', 'count=true&search=7', 'count=true&group=gateway-0', 'label=absent'].map(list),
      ...['alerts/causes', 'alerts?profile=pilot', 'alerts?group=gateway-0', 'alerts?severity=critical'].map(
        plain,
      ),
      plain('rollouts/meter/progress'),
    ],
    "A rollout's tally": ['rollouts', 'rollouts/meter'].map(plain),
  };
}
